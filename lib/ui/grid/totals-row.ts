import { create } from '../../binding/dom.js';
import type { Field } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import { formatForReading } from '../../model/values/grouping.js';
import { toJsonValue } from '../../model/values/json-values.js';
import type { BindingSource } from '../../records/source/binding-source.js';
import { rowsBehind } from '../../records/source/rows.js';
import type { Plain } from '../../store/snapshot.js';
import type { Aggregate } from '../../store/store.js';
import { totalsOfRows } from '../../store/totals.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { Column } from './column.js';
import type { ColumnSet } from './columns/column-set.js';
import { mark, RowView } from './row-view.js';

/** In a longer list only the rows that are edited are followed, as it would cost too much to observe them all. */
const MOST_FOLLOWED = 2000;

export function totalNames(): Record<Aggregate, string> {
  return {
    sum: say('sum', 'Sum'),
    avg: say('average', 'Average'),
    min: say('least', 'Min'),
    max: say('greatest', 'Max'),
  };
}

/** An average has many more places than its values, and a sum of floats has their rounding errors. */
export function totalText(field: Field, aggregate: Aggregate, total: unknown, locale?: string): string {
  if (total === null || total === undefined) return '';
  if (aggregate === 'avg')
    return formatForReading(field, +Number(total).toFixed(Math.max(field.scale ?? 0, 2)), locale);
  const isFloatSum = aggregate === 'sum' && field.type === 'number';
  return formatForReading(field, isFloatSum ? +Number(total).toPrecision(14) : total, locale);
}

/** The total of one column of some records that are at hand. */
export function totalOfRecords<T extends object>(
  column: Column<T>,
  aggregate: Aggregate,
  records: T[],
): unknown {
  const rows = records.map((record) => ({ value: toJsonValue(column.valueOf(record)) }));
  const field = { ...column.field, type: column.field.type ?? 'number' };
  return totalsOfRows(rows, [{ path: 'value', field, aggregate }]).value;
}

/** The footer: totals of all that the source has, and not only of the rows that have been fetched. */
export class TotalsRow<T extends object> extends RowView<T> {
  readonly #state = observe({ answers: 0, problem: '' });
  readonly #asker = new Watcher(() => this.#ask());
  readonly #drawer = new Watcher(() => this.#draw());
  #totals: Plain = {};
  #question = '';

  constructor(
    near: Element,
    height: number,
    readonly source: BindingSource<T>,
    readonly columns: ColumnSet<T>,
  ) {
    super(near, height);
    this.element.classList.add('formbinding-totals');
    this.#asker.run();
  }

  override update(): void {
    this.#drawer.run();
  }

  override dispose(): void {
    this.#asker.stop();
    this.#drawer.stop();
    super.dispose();
  }

  #ask(): void {
    const { layout, all } = this.columns;
    const totalled = layout.shown(all).filter((column) => layout.totalOf(column));
    if (this.source.store) this.#askStore(totalled);
    else this.#addUp(totalled);
  }

  #askStore(totalled: Column<T>[]): void {
    const { store, query } = this.source;
    const { edition } = rowsBehind.get(this.source)!;
    const wanted = Object.fromEntries(
      totalled.map((column) => [column.path, this.columns.layout.totalOf(column)]),
    );
    const question = JSON.stringify([edition, wanted]);
    if (!edition || question === this.#question) return;
    this.#question = question;
    const take = (totals: Plain, problem = '') => {
      if (question === this.#question) this.#show(totals, problem);
    };
    this.element.ariaBusy = 'true';
    if (!store!.totals) take({}, say('noTotals', 'This store cannot work out totals.'));
    else
      store!.totals({ ...query, orderBy: undefined }, wanted as never).then(
        (totals) => take(totals as Plain),
        (error: unknown) => take({}, messageOf(error)),
      );
  }

  #addUp(totalled: Column<T>[]): void {
    const { source } = this;
    const { count, current } = source;
    const rows = rowsBehind.get(source)!;
    const addUp = () => {
      const records = Array.from({ length: count }, (_, at) => rows.peek(at) as T);
      const totalOf = (column: Column<T>) =>
        totalOfRecords(column, this.columns.layout.totalOf(column)!, records);
      return Object.fromEntries(totalled.map((column) => [column.path, totalOf(column)]));
    };
    if (current) for (const column of totalled) column.valueOf(current);
    if (count > MOST_FOLLOWED) void source.isDirty;
    this.#show(count > MOST_FOLLOWED ? untracked(addUp) : addUp(), '');
  }

  #show(totals: Plain, problem: string): void {
    this.#totals = totals;
    this.element.ariaBusy = null;
    untracked(() => Object.assign(this.#state, { answers: this.#state.answers + 1, problem }));
  }

  #draw(): void {
    const { answers, problem } = this.#state;
    for (const [column, cell] of this.cells) {
      const aggregate = answers ? this.columns.layout.totalOf(column) : undefined;
      const name = aggregate && totalNames()[aggregate];
      const text = aggregate && totalText(column.field, aggregate, this.#totals[column.path], column.locale);
      if (name) cell.replaceChildren(create(cell, 'small', {}, name), ' ', problem ? '?' : text!);
      else cell.replaceChildren();
      mark(cell, 'title', name && (problem || `${name} ${text}`));
    }
  }
}
