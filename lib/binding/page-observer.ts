import { CANDIDATES } from './controls/find-controls.js';
import { contains, ELEMENT_NODE, member, ours, pageOf } from './dom.js';

/** What a page observer tells of. */
export interface PageListener {
  /** Controls or options have come or gone. */
  controlsChanged(): void;
  /** The root has new elements of any sort, as it has when a widget starts. */
  elementsAdded(): void;
}

const isPagesElement = (node: Node): node is Element =>
  member(node, 'nodeType') === ELEMENT_NODE && !ours.has(node);

/** Watches what the page's own scripts do to a root. */
export class PageObserver {
  readonly #root: HTMLElement;
  readonly #observer: MutationObserver;
  readonly #listener: PageListener;
  #isStopped = false;

  constructor(root: HTMLElement, listener: PageListener) {
    this.#root = root;
    this.#listener = listener;
    this.#observer = new (pageOf(root).defaultView ?? globalThis).MutationObserver((records) => {
      if (this.#examine(records)) listener.controlsChanged();
    });
  }

  start(): void {
    const root = this.#root;
    if (this.#isStopped) return;
    // Only a form with an id can gain controls elsewhere on the page.
    const isNamedForm = member(root, 'elements') && member(root, 'id');
    for (const scope of isNamedForm ? [root, pageOf(root)] : [root])
      this.#observer.observe(scope, { childList: true, subtree: true });
  }

  /** Whether controls have come or gone that the listener has not been told of. It then will not be. */
  takeChanges(): boolean {
    return this.#examine(this.#observer.takeRecords());
  }

  /** Forgets what has just happened, which was the binding's own doing. */
  ignoreChanges(): void {
    this.#observer.takeRecords();
  }

  stop(): void {
    this.#isStopped = true;
    this.#observer.disconnect();
  }

  /** Tells of new elements, and returns whether controls have come or gone. */
  #examine(records: MutationRecord[]): boolean {
    const root = this.#root;
    const isInRoot = ({ target }: MutationRecord) =>
      contains(root, target) || (target as HTMLSelectElement).form === root;
    if (records.some((record) => isInRoot(record) && [...record.addedNodes].some(isPagesElement)))
      this.#listener.elementsAdded();
    return records.some((record) => {
      const selector = isInRoot(record) ? CANDIDATES : '[form]';
      return [...record.addedNodes, ...record.removedNodes]
        .filter(isPagesElement)
        .some((node) => member(node, 'matches')(selector) || member(node, 'querySelector')(selector));
    });
  }
}
