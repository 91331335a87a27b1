import type { BoundControl } from '../../binding/controls/bound-control.js';
import { observe } from '../../model/observe/observe.js';

/** What other people have done to one property. */
export interface Mark {
  kind: 'changed' | 'clash' | 'removed';
  /** The sentence for one that lasts. `spell` gives the text of the other person's value, if that may be shown. */
  text?(spell: (value: unknown) => string | undefined): string;
}

/** A mark under this name is on the whole of a record, a row or a nested object. */
export const WHOLE = '';

const marks = new WeakMap<object, Map<string, Mark>>();
const state = /* @__PURE__ */ observe({ version: 0 });

/** The controls of the grid cells that are being edited, each with its record. */
export const openCells = new Map<BoundControl, object>();

/** Current records that have left their list by someone else's doing. */
export const displaced = new WeakSet<object>();

/** A watcher that asks follows all marks. */
export function markOf(owner: unknown, name: string): Mark | undefined {
  void state.version;
  const own = marks.get(owner as object);
  return own?.get(name) ?? own?.get(WHOLE);
}

/** Returns what takes the mark away, unless another has taken its place. */
export function setMark(owner: object, name: string, mark: Mark): () => void {
  const own = marks.get(owner) ?? new Map<string, Mark>();
  marks.set(owner, own.set(name, mark));
  state.version++;
  return () => {
    if (own.get(name) !== mark) return;
    own.delete(name);
    state.version++;
  };
}
