import { create, localeOf, uniqueId } from '../binding/dom.js';

/** One tab. */
export interface Tab {
  label: string;
  /** How many records it has. It shows beside the label once it is known. */
  count?(): Promise<number>;
  /** Fills its panel, when it is first opened. */
  open(panel: HTMLElement): void;
}

/** What `new Tabs` takes. */
export interface TabsOptions {
  /** What a screen reader calls the row of tabs. */
  label: string;
  /** The index of the tab that is open at first. Default: none. */
  selected?: number;
}

/**
 * Tabs with counts, whose content is made only when they are opened. Choosing the open one again folds it away.
 * @example
 * new Tabs(element, [{ label: 'Orders', count: () => orders.count(query), open: (panel) => new Grid(panel, source) }], { label: 'Details' });
 */
export class Tabs {
  readonly #frame: HTMLElement;
  readonly #tabs: Tab[];
  readonly #buttons: HTMLElement[];
  readonly #panels = new Map<number, HTMLElement>();
  #selected: number | undefined;

  constructor(element: Element, tabs: Tab[], { label, selected }: TabsOptions) {
    this.#tabs = tabs;
    this.#buttons = tabs.map((tab, at) => {
      const onclick = () => this.select(at === this.#selected ? undefined : at);
      const count = create(element, 'span', { className: 'formbinding-count' });
      return create(
        element,
        'button',
        { type: 'button', role: 'tab', id: uniqueId(), onclick },
        tab.label,
        ' ',
        count,
      );
    });
    const list = create(element, 'div', { role: 'tablist', ariaLabel: label }, ...this.#buttons);
    list.onkeydown = (event) => this.#onKey(event);
    this.#frame = create(element, 'div', { className: 'formbinding-tabs' }, list);
    element.append(this.#frame);
    this.select(selected);
    this.recount();
  }

  /** The index of the open tab. */
  get selected(): number | undefined {
    return this.#selected;
  }

  select(index: number | undefined): void {
    this.#selected = index;
    for (const [at, panel] of this.#panels) panel.hidden = at !== index;
    for (const [at, button] of this.#buttons.entries()) {
      button.ariaSelected = `${at === index}`;
      button.tabIndex = at === (index ?? 0) ? 0 : -1;
    }
    if (index === undefined || this.#panels.has(index)) return;
    const button = this.#buttons[index]!;
    const panel = create(button, 'div', { role: 'tabpanel', id: uniqueId() });
    panel.setAttribute('aria-labelledby', button.id);
    button.setAttribute('aria-controls', panel.id);
    this.#panels.set(index, panel);
    this.#frame.append(panel);
    this.#tabs[index]!.open(panel);
  }

  /** Asks for the counts again: all, or one tab's. */
  recount(index?: number): void {
    for (const [at, tab] of this.#tabs.entries()) {
      const button = this.#buttons[at]!;
      const show = (count: number) => {
        button.lastChild!.textContent = count.toLocaleString(localeOf(button));
        button.toggleAttribute('data-empty', !count);
      };
      // A tab that cannot be counted says why when it is opened.
      if ((index ?? at) === at) tab.count?.().then(show, () => {});
    }
  }

  dispose(): void {
    this.#frame.remove();
  }

  /** The arrows only move the focus, so that passing over a tab does not load it. */
  #onKey(event: KeyboardEvent): void {
    const { length } = this.#buttons;
    const at = this.#buttons.indexOf(event.target as HTMLElement);
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: length - 1 }[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    this.#buttons[(next + length) % length]!.focus();
  }
}
