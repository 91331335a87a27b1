import { registerKind } from './controls/kinds.js';
import { kindFromAdapter, type Adapter } from './widgets/adapter.js';

/**
 * Teaches every binding a third-party widget. Returns what removes the adapter again.
 * @example
 * registerAdapter({ selector: '.stars', read: (el) => stars(el).value, write: (el, _, n) => stars(el).set(n) });
 */
export function registerAdapter<E extends HTMLElement>(adapter: Adapter<E>): () => void {
  return registerKind(kindFromAdapter(adapter));
}
