/** How one kind of control is read and written. */
export interface Adapter<E extends Element = HTMLElement> {
  /** Which elements it serves. */
  selector: string;
  /** Text, which the field's value type converts, or anything else, which is the value itself. */
  read(element: E): unknown;
  write(element: E, text: string, value: unknown): void;
  /** For a widget that fires no `input` or `change` event. Returns what stops the listening. */
  listen?(element: E, changed: () => void): () => void;
}

type Valued = HTMLElement & { value: string };

/** Inputs, textareas, and custom elements with a `value`. */
export const valueAdapter: Adapter<Valued> = {
  selector: '',
  read: (element) => element.value ?? '',
  write(element, text) {
    element.value = text;
  },
};

/** Elements that only show a value. */
export const displayAdapter: Adapter<Valued> = {
  selector: '',
  read: () => '',
  write(element, text, value) {
    if (!/^(progress|meter)$/.test(element.localName)) element.textContent = text;
    else if (text) element.setAttribute('value', `${value}`);
    else element.removeAttribute('value');
  },
};

/** The adapters that are chosen by selector. The first that matches wins. */
export const adapters: Adapter[] = [
  {
    selector: '[contenteditable]:not([contenteditable=false])',
    // An emptied editor keeps one <br>, which is no line of the text.
    read: (element) => (element.textContent ? element.innerText.replace(/(?<=\n)\n$/, '') : ''),
    write(element, text) {
      element.innerText = text;
    },
  },
];

/**
 * Teaches every binding a third-party widget. Returns what removes the adapter again.
 * @example
 * registerAdapter({ selector: '.stars', read: (el) => stars(el).value, write: (el, _, n) => stars(el).set(n) });
 */
export function registerAdapter<E extends HTMLElement>(adapter: Adapter<E>): () => void {
  adapters.unshift(adapter);
  return () => void (adapters.includes(adapter) && adapters.splice(adapters.indexOf(adapter), 1));
}
