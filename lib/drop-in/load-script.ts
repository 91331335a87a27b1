const ownScript = document.currentScript as HTMLScriptElement | null;

/** A script's element, through which the two scripts hand each other what they need. */
export type Exchange<T> = HTMLScriptElement & { given?: object; offered?: T };

/**
 * A classic script cannot be split, so it fetches a rarely needed part as another, from beside itself. Returns what
 * does that once. `purpose` says what is missing if it fails.
 */
export function scriptLoader<T>(file: string, purpose: string, given?: object): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => {
    loading ??= new Promise((resolve, reject) => {
      const script: Exchange<T> = document.createElement('script');
      const fail = () => {
        loading = undefined;
        script.remove();
        reject(new Error(`${purpose} need ${script.src}, which could not be loaded.`));
      };
      script.src = new URL(file, ownScript?.src || document.baseURI).href;
      script.nonce = ownScript?.nonce ?? '';
      script.given = given;
      script.onload = () => (script.offered ? resolve(script.offered) : fail());
      script.onerror = fail;
      document.head.append(script);
    });
    return loading;
  };
}
