import { messageOf } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { element, signButton } from './elements.js';
import { hrefOf, isMoreTyping, placeIn, type Place } from './place.js';
import { TableList } from './table-list.js';
import { NARROW, TableView, type ViewHost } from './table-view.js';
import type { Tables } from './tables.js';

/** The page around the tables: their list, the heading, and the URL, which it keeps to what is shown. */
export class Application {
  readonly #tables: Tables;
  readonly #list: TableList;
  readonly #title = element('h1');
  readonly #problem = element('p', { role: 'alert', class: 'problem' });
  readonly #listButton = signButton('☰', say('tables', 'Tables'), () => this.#turnList());
  readonly #host: ViewHost;
  #view: TableView | undefined;
  /** Counts the moves, so that a slow one does not overtake a later one. */
  #turn = 0;
  /** While it goes to a place that the URL names already, what happens on the way is no step of its own. */
  #isGoing = false;

  constructor(tables: Tables) {
    this.#tables = tables;
    this.#list = new TableList(tables.catalog);
    const header = element('header', { class: 'formbinding-part' }, this.#listButton, this.#title);
    const main = element('main', {}, header, this.#problem);
    this.#host = {
      header,
      main,
      go: (href) => void this.#follow(href),
      moved: (step) => this.#noteMove(step),
      reopen: () => void this.#show(this.#view!.place, { isAfresh: true }),
      report: (error) => {
        this.#problem.textContent = messageOf(error);
      },
    };
    const hint = say(
      'printHint',
      'To print every row, or a record with its details, use the Print buttons or Ctrl+P.',
    );
    document.body.append(this.#list.element, main, element('p', { class: 'print-hint' }, hint));
    this.#showList(!matchMedia(NARROW).matches);
    matchMedia(NARROW).onchange = ({ matches }) => this.#showList(!matches);
    addEventListener('popstate', () => void this.#goBack());
    addEventListener('click', (event) => this.#onClick(event));
    addEventListener('keydown', (event) => this.#onKey(event));
  }

  start(): Promise<void> {
    return this.#show(placeIn(location.search));
  }

  async #mayLeave(): Promise<boolean> {
    return (await this.#view?.leave()) ?? true;
  }

  async #follow(href: string): Promise<void> {
    if (matchMedia(NARROW).matches) this.#showList(false);
    if (!(await this.#mayLeave())) return;
    if (href !== location.search) history.pushState(null, '', href);
    await this.#show(placeIn(href));
    this.#view?.focus();
  }

  /** Back has changed the URL already. Edits that cannot be saved hold the page, and the URL goes back to it. */
  async #goBack(): Promise<void> {
    const place = placeIn(location.search);
    this.#isGoing = true;
    if (await this.#mayLeave()) return this.#show(place);
    this.#isGoing = false;
    history.pushState(null, '', hrefOf(this.#view!.place));
  }

  async #show(place: Place, { isAfresh = false } = {}): Promise<void> {
    const { tables, title } = this.#tables.catalog;
    const name = place.table ?? (tables.find(({ isView }) => !isView) ?? tables[0])?.table;
    this.#turn++;
    const turn = this.#turn;
    this.#isGoing = true;
    this.#problem.textContent = '';
    this.#title.textContent = name ? this.#tables.labelOf(name) : title;
    document.title = `${this.#title.textContent} · ${title}`;
    this.#list.markCurrent(name);
    try {
      if (name === undefined) throw new Error(say('noTables', 'This database has no tables.'));
      if (isAfresh || this.#view?.table.table !== name) {
        this.#view?.dispose();
        this.#view = undefined;
        const table = await this.#tables.open(name);
        if (turn !== this.#turn) return;
        this.#view = new TableView(this.#tables, table, place, this.#host);
      }
      await this.#view.show(place);
    } catch (error) {
      const gaps = { label: this.#title.textContent, 0: messageOf(error) };
      if (turn === this.#turn)
        this.#problem.textContent = say('notOpened', '{label} cannot be opened: {0}', gaps);
    }
    if (turn === this.#turn) this.#isGoing = false;
  }

  #noteMove({ isPassing }: { isPassing: boolean }): void {
    if (this.#isGoing || !this.#view) return;
    const { place } = this.#view;
    const href = hrefOf(place);
    if (href === location.search) return;
    this.#problem.textContent = '';
    const isSkipped = isPassing || isMoreTyping(placeIn(location.search), place);
    history[isSkipped ? 'replaceState' : 'pushState'](null, '', href);
  }

  #showList(isShown: boolean): void {
    this.#list.element.hidden = !isShown;
    this.#listButton.ariaExpanded = `${isShown}`;
  }

  #turnList(): void {
    this.#showList(!!this.#list.element.hidden);
  }

  /** The application's own links open without loading the page again. */
  #onClick(event: MouseEvent): void {
    const target = event.target as Element;
    const href = target.closest('a')?.getAttribute('href');
    const isBesideList = !this.#list.element.contains(target) && target !== this.#listButton;
    if (isBesideList && matchMedia(NARROW).matches) this.#showList(false);
    if (!href?.startsWith('?') || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    void this.#follow(href);
  }

  #onKey(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector('dialog[open]')) return;
    if (event.key === 'k') {
      this.#showList(true);
      this.#list.search.focus();
      this.#list.search.select();
    } else if (event.key === 'p' && this.#view) this.#view.print().catch(this.#host.report);
    else return;
    event.preventDefault();
  }
}
