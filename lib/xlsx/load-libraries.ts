export type Libraries = typeof import('./libraries.js');

/** A bundler makes a chunk of them. The classic scripts have `drop-in/load-xlsx-script.ts` in this file's place. */
export function loadLibraries(): Promise<Libraries> {
  return import('./libraries.js');
}
