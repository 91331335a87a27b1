import type * as lent from './lent.js';

export type Core = typeof lent;

/**
 * The rest of the library, which `start-live.ts` lends to this folder when it has been fetched. Nothing here imports
 * it: a script of its own would get a second copy, which knows nothing of the page's records, and esbuild wraps all
 * that a dynamic import leads to, which makes even the bundles that never use it bigger.
 */
export const core = {} as Core;

export function borrow(given: Core): void {
  Object.assign(core, given);
}
