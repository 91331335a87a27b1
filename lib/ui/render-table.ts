import { localeOf } from '../binding/dom.js';
import { describe } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import type { Aggregate } from '../store/store.js';
import { Column, columnOptionsOf } from './grid/column.js';
import type { GridOptions } from './grid/options.js';
import { totalNames, totalOfRecords, totalText } from './grid/totals-row.js';
import { h, toElement } from './markup.js';

/** What `renderTable` takes. */
export interface TableOptions<T> extends Pick<GridOptions<T>, 'columns' | 'label' | 'lookup' | 'totals'> {
  /** Default: the global one. */
  document?: Document;
}

/**
 * Makes a plain table of every record, with the texts that a grid would show. Unlike a grid, it prints whole.
 * @example
 * element.append(await renderTable(Order, await store.find(grid.source.query), { columns: grid.columns }));
 */
export async function renderTable<T extends object>(
  Model: ModelClass<T>,
  records: T[],
  { columns: chosen, label, lookup, totals = {}, document: page = document }: TableOptions<NoInfer<T>> = {},
): Promise<HTMLTableElement> {
  const model = describe(Model);
  const locale = localeOf(page.documentElement);
  const columns = columnOptionsOf<T>(model, chosen).map(
    (column) => new Column(model, { ...column, readOnly: true }, locale, lookup),
  );
  await Promise.all(columns.map((column) => column.learnTextsOf(() => records)));
  const row = (tag: string, textOf: (column: Column<T>) => string) =>
    h(
      'tr',
      {},
      ...columns.map((column) => h(tag, { class: column.isNumeric && 'formbinding-number' }, textOf(column))),
    );
  const aggregates = new Map(Object.entries(totals) as [string, Aggregate][]);
  const totalOf = (column: Column<T>) => {
    const aggregate = aggregates.get(column.path);
    if (!aggregate) return '';
    const total = totalOfRecords(column, aggregate, records);
    return `${totalNames()[aggregate]} ${totalText(column.field, aggregate, total, locale)}`;
  };
  const head = h(
    'thead',
    {},
    row('th', (column) => column.label),
  );
  const table = toElement<HTMLTableElement>(
    page,
    h('table', { class: 'formbinding-table' }, label && h('caption', {}, label), head),
  );
  const body = table.createTBody();
  for (const record of records)
    body.append(
      toElement(
        page,
        row('td', (column) => column.shownTextOf(record)),
      ),
    );
  if (aggregates.size) table.append(toElement(page, h('tfoot', {}, row('td', totalOf))));
  return table;
}
