export type Live = typeof import('./index.js');

/** A bundler makes a chunk of it. The drop-in script has `drop-in/load-live-script.ts` in this file's place. */
export function loadLive(): Promise<Live> {
  return import('./index.js');
}
