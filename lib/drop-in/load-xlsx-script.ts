import type { Libraries } from '../xlsx/load-libraries.js';

/** Where the workbook libraries' script is, from the script that is being built. See esbuild.config.js. */
declare const XLSX_SCRIPT: string;

const ownScript = document.currentScript as HTMLScriptElement | null;
let loading: Promise<Libraries> | undefined;

/** A classic script cannot be split, so it fetches the libraries as another, from beside itself. */
export function loadLibraries(): Promise<Libraries> {
  loading ??= new Promise((resolve, reject) => {
    const script: HTMLScriptElement & { libraries?: Libraries } = document.createElement('script');
    const fail = () => {
      loading = undefined;
      reject(new Error(`Workbooks need ${script.src}, which could not be loaded.`));
    };
    script.src = new URL(XLSX_SCRIPT, ownScript?.src || document.baseURI).href;
    script.nonce = ownScript?.nonce ?? '';
    script.onload = () => (script.libraries ? resolve(script.libraries) : fail());
    script.onerror = fail;
    document.head.append(script);
  });
  return loading;
}
