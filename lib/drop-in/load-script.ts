const ownScript = document.currentScript as HTMLScriptElement | null;

/** A script's element, on which it leaves what it offers. */
export type Exchange<T> = HTMLScriptElement & { offered?: T };

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}

interface Policy {
  createScriptURL(url: string): string;
}

let policy: Policy | undefined;

/** A page that requires Trusted Types takes a script's address only from a policy. */
function trusted(url: string): string {
  const { trustedTypes } = window as { trustedTypes?: TrustedTypes };
  try {
    policy ??= trustedTypes?.createPolicy('formbinding', { createScriptURL: (own) => own });
  } catch {
    // The page allows only other policies, and one of them may be its default.
  }
  return policy?.createScriptURL(url) ?? url;
}

/**
 * A classic script cannot be split, so it fetches a rarely needed part as another, from beside itself. Returns what
 * does that once. `purpose` says what is missing if it fails.
 */
export function scriptLoader<T>(file: string, purpose: string): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => {
    loading ??= new Promise((resolve, reject) => {
      const script: Exchange<T> = document.createElement('script');
      const fail = () => {
        loading = undefined;
        script.remove();
        reject(new Error(`${purpose} need ${script.src}, which could not be loaded.`));
      };
      script.src = trusted(new URL(file, ownScript?.src || document.baseURI).href);
      script.nonce = ownScript?.nonce ?? '';
      script.onload = () => (script.offered ? resolve(script.offered) : fail());
      script.onerror = fail;
      document.head.append(script);
    });
    return loading;
  };
}
