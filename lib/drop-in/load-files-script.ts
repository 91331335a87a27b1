import type { showAttachments } from '../binding/attachments/attachment-view.js';

type Show = typeof showAttachments;

const ownScript = document.currentScript as HTMLScriptElement | null;
let loading: Promise<Show> | undefined;

/** A classic script cannot be split, so it fetches the view as another, from beside itself. */
export function loadView(): Promise<Show> {
  loading ??= new Promise((resolve, reject) => {
    const script: HTMLScriptElement & { showAttachments?: Show } = document.createElement('script');
    const end = () => {
      if (script.showAttachments) return resolve(script.showAttachments);
      loading = undefined;
      reject(new Error(`Attachments need ${script.src}, which could not be loaded.`));
    };
    script.src = new URL('formbinding-files.min.js', ownScript?.src || document.baseURI).href;
    script.nonce = ownScript?.nonce ?? '';
    script.onload = end;
    script.onerror = end;
    document.head.append(script);
  });
  return loading;
}
