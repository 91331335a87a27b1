// No DOM global is used in this folder: a spec may bind a form of a window that it made itself.

/** Elements that the library added to a page. They are neither controls nor a reason to look for any. */
export const ours = new WeakSet<Node>();

export const ELEMENT_NODE = 1;
export const TEXT_NODE = 3;
const DOCUMENT_POSITION_FOLLOWING = 4;

let lastId = 0;

export function uniqueId(): string {
  lastId++;
  return `formbinding-${lastId}`;
}

/**
 * An element's own member. A control hides the member of its form that has its name, be that `id`, `submit` or
 * `querySelectorAll`. So whatever may be a form, such as a root or an ancestor, is asked through this.
 */
export function member<K extends keyof HTMLElement>(element: EventTarget, name: K): HTMLElement[K];
export function member<T = string>(element: EventTarget, name: string): T;
export function member(element: EventTarget, name: string): unknown {
  // A control is a read-only property of its form. In happy-dom the form's methods are its own too, but writable.
  const isHidden = Object.getOwnPropertyDescriptor(element, name)?.writable === false;
  const holder = isHidden ? (Object.getPrototypeOf(element) as object) : element;
  const value = Reflect.get(holder, name, element);
  return typeof value === 'function' ? value.bind(element) : value;
}

export function pageOf(node: Node): Document {
  return member(node, 'ownerDocument');
}

/** An element and those around it, innermost first. */
export function ancestry(element: Element): HTMLElement[] {
  const elements: HTMLElement[] = [];
  for (let at = element as HTMLElement | null; at; at = member(at, 'parentElement')) elements.push(at);
  return elements;
}

export function contains(parent: Node, child: Node | null): boolean {
  return member(parent, 'contains')(child);
}

/** Whether an element is a link that leads somewhere, not one that stands in for a button. */
export function isLink(element: Element): boolean {
  const href = element.getAttribute('href');
  return !!href && !href.startsWith('#') && !href.startsWith('javascript:');
}

export function comesBefore(first: Node, second: Node): boolean {
  return !!(first.compareDocumentPosition(second) & DOCUMENT_POSITION_FOLLOWING);
}

export function all<T extends Element = HTMLElement>(root: ParentNode, selector: string): T[] {
  return [...member(root, 'querySelectorAll')<T>(selector)];
}

/** Makes an element of the same document as `near`. Strings among the children are text. */
export function create<K extends keyof HTMLElementTagNameMap>(
  near: Node,
  tag: K,
  properties?: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(pageOf(near).createElement(tag), properties);
  element.append(...children);
  ours.add(element);
  return element;
}

/** Dispatches a bubbling event, and returns whether no listener cancelled it. */
export function emit(target: Node, type: string, detail?: unknown, { cancelable = false } = {}): boolean {
  const Event = (pageOf(target).defaultView ?? globalThis).CustomEvent;
  return member(target, 'dispatchEvent')(new Event(type, { detail, cancelable, bubbles: true }));
}

/** The language around an element, or of the page that it is yet to be put in, if the page names a valid one. */
export function localeOf(element: Element): string | undefined {
  try {
    const holder = member(element, 'closest')('[lang]') ?? pageOf(element).documentElement;
    return Intl.getCanonicalLocales(member(holder, 'getAttribute')('lang')?.replace('_', '-'))[0];
  } catch {
    return undefined;
  }
}

/** Changes to a page that can be taken back, in reverse order. */
export class Teardown {
  readonly #steps: (() => void)[] = [];

  add(step: () => void): void {
    this.#steps.push(step);
  }

  /** Listens for some types of event, ahead of the listeners of elements within the target. */
  listen<E extends Event>(target: EventTarget, types: string, listener: (event: E) => void): void {
    this.#listen(target, types, listener as EventListener, { capture: true });
  }

  /** As `listen`, but after those, which may therefore cancel the event first. */
  listenAfter<E extends Event>(target: EventTarget, types: string, listener: (event: E) => void): void {
    this.#listen(target, types, listener as EventListener, { capture: false });
  }

  /** Sets an attribute, or with null removes it. */
  attribute(element: Element, name: string, value: unknown): void {
    const set = (to: unknown) =>
      to === null ? member(element, 'removeAttribute')(name) : member(element, 'setAttribute')(name, `${to}`);
    const before = member(element, 'getAttribute')(name);
    set(value);
    this.add(() => set(before));
  }

  run(): void {
    while (this.#steps.length) this.#steps.pop()!();
  }

  #listen(
    target: EventTarget,
    types: string,
    listener: EventListener,
    { capture }: EventListenerOptions,
  ): void {
    for (const type of types.split(' ')) {
      member(target, 'addEventListener')(type, listener, capture);
      this.add(() => member(target, 'removeEventListener')(type, listener, capture));
    }
  }
}
