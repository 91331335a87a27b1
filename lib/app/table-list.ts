import { simplify } from '../model/convention/names.js';
import { append } from '../model/list-map.js';
import { say } from '../validation/messages.js';
import type { Catalog, CatalogEntry } from './catalog.js';
import { element } from './elements.js';
import { hrefOf } from './place.js';

const byName = new Intl.Collator(undefined, { numeric: true });

function headingOf({ schema, isView }: CatalogEntry): string {
  const kind = isView ? say('views', 'Views') : say('tables', 'Tables');
  return schema ? `${schema} · ${kind}` : kind;
}

/** The list of tables: by schema, with views apart, and a box to search it. It is one stop for Tab, and the arrows move in it. */
export class TableList {
  readonly element: HTMLElement;
  readonly search: HTMLInputElement;
  readonly #links = new Map<CatalogEntry, HTMLAnchorElement>();
  readonly #none = element('p', { role: 'status' });

  constructor({ title, page, tables }: Catalog) {
    const groups = new Map<string, HTMLElement[]>();
    const ordered = tables.toSorted(
      (a, b) =>
        (a.schema ?? '').localeCompare(b.schema ?? '') ||
        +a.isView - +b.isView ||
        byName.compare(a.label, b.label),
    );
    for (const entry of ordered) {
      const { table, label } = entry;
      const link = element<HTMLAnchorElement>(
        'a',
        { href: hrefOf({ table }), title: table, tabindex: -1 },
        label,
      );
      this.#links.set(entry, link);
      append(groups, headingOf(entry), element('li', {}, link));
    }
    const label = say('findTable', 'Find a table');
    this.search = element('input', {
      type: 'search',
      placeholder: label,
      'aria-label': label,
      title: `${label} (Ctrl+K)`,
    });
    this.search.oninput = () => this.#filter();
    const sections = [...groups].map(([heading, items]) =>
      element('div', { class: 'group' }, element('h2', {}, heading), element('ul', {}, ...items)),
    );
    this.element = element(
      'nav',
      { 'aria-label': say('tables', 'Tables'), class: 'formbinding-part' },
      element('strong', { title }, title),
      page && element('a', { href: page }, say('theForm', 'The form')),
      this.search,
      element('div', { class: 'groups' }, ...sections, this.#none),
    );
    this.element.onkeydown = (event) => this.#onKey(event);
  }

  markCurrent(table: string | undefined): void {
    for (const [entry, link] of this.#links) {
      link.ariaCurrent = entry.table === table ? 'page' : null;
      if (link.ariaCurrent) link.scrollIntoView({ block: 'nearest' });
    }
    this.#filter();
  }

  get #shown(): HTMLAnchorElement[] {
    return [...this.#links.values()].filter((link) => !link.parentElement!.hidden);
  }

  #filter(): void {
    const words = this.search.value.split(/\s+/).map(simplify);
    for (const [{ table }, link] of this.#links)
      link.parentElement!.hidden = !words.every((word) => simplify(table).includes(word));
    const shown = this.#shown;
    const stop = shown.find((link) => link.ariaCurrent) ?? shown[0];
    for (const link of this.#links.values()) link.tabIndex = link === stop ? 0 : -1;
    this.#none.textContent = shown.length ? '' : say('noneFound', 'Nothing found');
  }

  #onKey(event: KeyboardEvent): void {
    const shown = this.#shown;
    const stops: HTMLElement[] = [this.search, ...shown];
    const at = stops.indexOf(event.target as HTMLElement);
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) stops[at + step]?.focus();
    else if (event.key === 'Enter' && at === 0) shown[0]?.click();
    else return;
    event.preventDefault();
  }
}
