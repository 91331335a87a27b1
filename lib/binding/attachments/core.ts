import type * as lent from './lent.js';

export type Core = typeof lent;

/**
 * The rest of the library, which `start-view.ts` lends to the view. The view does not import it: as a script of its own
 * it would get a second copy, and esbuild stops trimming whatever a dynamic import leads to.
 */
export const core = {} as Core;
