import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { observe } from '../../../model/observe/observe.js';
import { untracked, Watcher } from '../../../model/observe/watch.js';
import type { BindingSource } from '../../../records/source/binding-source.js';
import { testOf, type Filter, type Sort } from '../../../records/source/rows.js';
import type { FieldDescription } from '../../../store/http/description.js';
import type { Query } from '../../../store/store.js';
import { issueFromError } from '../../../validation/issue.js';
import type { Column } from '../column.js';
import type { GridView, PinnedRow } from '../options.js';
import type { Sheet } from '../sheet.js';
import { allOf, conditionOf, wordsIn } from './conditions.js';
import { filtersIn, setFilter } from './filter-row.js';
import { searchOf } from './search.js';

/** A store is asked once the person has paused this long in typing. */
const TYPING_PAUSE = 200;

/** Passes a grid's search, filters and order on to its source. A reference goes by the text that it shows. */
export class GridQuery<T extends object> {
  /** What is in the search box, and which filter cannot be read. */
  readonly state = observe({ search: '', problem: undefined as string | undefined });
  readonly #source: BindingSource<T>;
  readonly #watcher = new Watcher(() => this.#follow());
  #timer: ReturnType<typeof setTimeout> | undefined;
  #asked = '';
  /** Counts the changes, so that one that had to wait for a lookup does not overtake a later one. */
  #turn = 0;

  constructor(
    readonly sheet: Sheet<T>,
    readonly filters: PinnedRow | undefined,
  ) {
    this.#source = sheet.source;
    this.#asked = untracked(() => this.#question());
    this.#watcher.run();
  }

  get view(): GridView {
    const { sort } = this.#source;
    return {
      search: this.state.search,
      filters: this.#filterTexts(),
      sort: sort && { path: sort.path.replace(/\.\$text$/, ''), direction: sort.direction },
    };
  }

  set view({ search = '', filters = {}, sort }: Partial<GridView>) {
    const { all, layout } = this.sheet.columnSet;
    this.state.search = search;
    for (const column of this.filters ? all.filter(({ canBeQueried }) => canBeQueried) : []) {
      const text = Object.hasOwn(filters, column.path) ? filters[column.path] : undefined;
      // No filter works out of sight.
      if (text && layout.isHidden(column)) layout.turn('hidden', column);
      setFilter(this.filters!, column.path, text);
    }
    const column = all.find(({ path }) => path === sort?.path);
    this.#asked = this.#question();
    void this.#apply({
      sort: column && this.#canSort(column) ? this.#sortOf(column, sort!.direction) : undefined,
    });
  }

  /** Ascending, then descending, then the list's own order. */
  async turnSort(column: Column<T>): Promise<void> {
    if (!this.#canSort(column)) return;
    const { sort } = this.view;
    const direction = sort?.path === column.path ? sort.direction : undefined;
    const waiting = this.#source.store ? undefined : this.#learnTexts([column]);
    if (waiting) await waiting;
    const next = direction === 'desc' ? undefined : this.#sortOf(column, direction ? 'desc' : 'asc');
    await this.#source.arrange({ sort: next });
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.#turn++;
    this.#watcher.stop();
  }

  /** Whether the store can sort by, and look in, what a column's lookup shows. One that has totals knows such paths. */
  readonly #hasText = ({ field, choiceTexts, options }: Column<T>): boolean => {
    const { store } = this.#source;
    const isStoresLookup = !!store?.totals && !!store.lookup && !options.options && !choiceTexts.hasFailed;
    return (
      isStoresLookup &&
      ((field as FieldDescription).hasText ??
        (!!field.references && !field.options && (!field.list || !!field.through)))
    );
  };

  #canSort(column: Column<T>): boolean {
    return !column.isMasked && (!this.#source.store || column.canBeQueried);
  }

  #sortOf(column: Column<T>, direction: Sort['direction']): Sort {
    const { path, field } = column;
    if (this.#hasText(column)) return { path: `${path}.$text`, direction };
    const isByText = !this.#source.store && !!choiceOptionsOf(field) && !field.values;
    return isByText ? { path, direction, textOf: (record: T) => column.textOf(record) } : { path, direction };
  }

  #filterTexts(): Record<string, string> {
    const { all, layout } = this.sheet.columnSet;
    return this.filters ? filtersIn(this.filters, layout.shown(all)) : {};
  }

  #question(): string {
    const { search } = this.state;
    const { all, layout } = this.sheet.columnSet;
    const hidden = search ? all.filter((column) => layout.isHidden(column)).map(({ path }) => path) : [];
    return JSON.stringify([search, this.#filterTexts(), hidden]);
  }

  #follow(): void {
    const question = this.#question();
    if (question === this.#asked) return;
    this.#asked = question;
    clearTimeout(this.#timer);
    if (this.#source.store) this.#timer = setTimeout(() => void this.#apply({}), TYPING_PAUSE);
    else untracked(() => void this.#apply({}));
  }

  /** A list that is at hand is sorted and searched here, which takes the text of each of its values. */
  #learnTexts(columns: Column<T>[]): Promise<unknown> | undefined {
    const waits = columns.flatMap((column) => column.learnTextsOf(() => this.sheet.listedRecords()) ?? []);
    return waits.length ? Promise.all(waits) : undefined;
  }

  async #apply(order: { sort?: Sort }): Promise<void> {
    clearTimeout(this.#timer);
    this.#turn++;
    const turn = this.#turn;
    const texts = this.#filterTexts();
    const { all } = this.sheet.columnSet;
    const filtered = all.filter(({ path }) => Object.hasOwn(texts, path));
    const byKey = filtered.filter((column) => !this.#hasText(column));
    const waits = [
      ...byKey.map(({ choiceTexts, path }) => choiceTexts.learn([texts[path]!], undefined)),
      this.#source.store ? undefined : this.#learnTexts(all),
    ].filter(Boolean);
    if (waits.length) await Promise.all(waits);
    if (turn !== this.#turn) return;
    void this.#source.arrange({ ...order, filter: this.#filterOf(filtered, texts) });
    this.sheet.viewport.scrollTo(0);
    this.sheet.draw();
  }

  #filterOf(filtered: Column<T>[], texts: Record<string, string>): Filter<T> {
    const { store, model } = this.#source;
    const { search } = this.state;
    const { columnSet } = this.sheet;
    this.state.problem = undefined;
    const conditions = filtered.map((column) => {
      try {
        return conditionOf(column, texts[column.path]!, this.#hasText(column) ? 'byText' : 'byKey');
      } catch (error) {
        this.state.problem = issueFromError(column, error).message;
        return {};
      }
    });
    if (!search.trim() || (store && !store.totals)) return { where: allOf(conditions), search } as Query<T>;
    const { where = {}, ...words } = searchOf(columnSet, search, this.#hasText);
    const query = { where: allOf([...conditions, where]), ...words } as Query<T>;
    const chosen = columnSet.shown.filter(({ field }) => choiceOptionsOf(field));
    if (store || !words.search || !chosen.length) return query;
    const tests = wordsIn(search.toLowerCase()).map((word) => {
      const isInOwn = testOf<T>(model, { ...words, search: word } as Query<T>);
      return (record: T) =>
        isInOwn(record) || chosen.some((column) => column.textOf(record).toLowerCase().includes(word));
    });
    tests.push(testOf<T>(model, { where: query.where }));
    return (record) => tests.every((test) => test(record));
  }
}
