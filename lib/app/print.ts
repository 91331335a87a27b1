import { labelOf } from '../model/convention/labels.js';
import { inBatches } from '../store/in-batches.js';
import type { Query } from '../store/store.js';
import { ask } from '../ui/dialog.js';
import { renderTable, type Grid, type TableOptions } from '../ui/index.js';
import { say } from '../validation/messages.js';
import { allColumnsOf, datasheetOptions } from './datasheet.js';
import { element } from './elements.js';
import { numberOf, titleOf } from './naming.js';
import { detailsOf } from './record/details.js';
import type { OpenTable, Row, Tables } from './tables.js';

/** Past this many rows a person is asked first. */
const MANY_ROWS = 5000;
/** With more columns than this the page is turned on its side. */
const UPRIGHT_COLUMNS = 7;

async function tableOfAll(
  { Model, store }: OpenTable,
  query: Query<Row>,
  options: TableOptions<Row>,
): Promise<HTMLTableElement> {
  const records: Row[] = [];
  for await (const batch of inBatches(store, query)) records.push(...batch);
  return renderTable(Model, records, { ...options, lookup: store.lookup.bind(store) });
}

async function isWanted(rowCount: number): Promise<boolean> {
  if (rowCount <= MANY_ROWS) return true;
  const question = say('printMany', 'Print {0} rows?', [
    rowCount.toLocaleString(document.documentElement.lang),
  ]);
  return !!(await ask(document.body, question, {
    cancel: say('cancel', 'Cancel'),
    print: say('print', 'Print'),
  }));
}

/** A grid draws only what is in view, so what is printed is a sheet of its own, in place of the whole application. */
function print(...content: HTMLElement[]): void {
  const sheet = element('article', { class: 'printed' }, ...content);
  const columns = Math.max(0, ...[...sheet.querySelectorAll('thead tr')].map((row) => row.children.length));
  sheet.classList.toggle('wide', columns > UPRIGHT_COLUMNS);
  sheet.style.setProperty('--columns', `${columns}`);
  document.querySelector('.printed')?.remove();
  document.body.append(sheet);
  // Phones go on at once and print later, so it stays until the person is back at work.
  const done = new AbortController();
  const remove = () => {
    sheet.remove();
    done.abort();
  };
  window.print();
  for (const type of ['pointerdown', 'keydown', 'popstate'])
    addEventListener(type, remove, { signal: done.signal });
}

/** Prints every row that passes the filter, in the grid's order and with its columns. */
export async function printList(table: OpenTable, { source, columns, totals }: Grid<Row>): Promise<void> {
  await source.ready;
  if (!(await isWanted(source.count))) return;
  const rows = await tableOfAll(table, source.query, { columns, totals });
  const count = rows.tBodies[0]!.rows.length.toLocaleString(document.documentElement.lang);
  print(element('h1', {}, table.label), element('p', {}, say('recordCount', '{0} records', [count])), rows);
}

/** Prints a record, with all the rows that refer to it. */
export async function printRecord(
  tables: Tables,
  table: OpenTable,
  record: Row,
  pictures: HTMLImageElement[],
): Promise<void> {
  const { Model, model, store } = table;
  const details = detailsOf(tables, table, record);
  const counts = await Promise.all(details.map((detail) => detail.count()));
  if (!(await isWanted(counts.reduce((sum, count) => sum + count, 0)))) return;
  const own = await renderTable(Model, [record], {
    columns: allColumnsOf(table),
    lookup: store.lookup.bind(store),
  });
  const [labels, values] = [...own.rows].map(({ cells }) => [...cells].map(({ textContent }) => textContent));
  const fields = labels!.map((label, at) =>
    element('div', {}, element('dt', {}, label), element('dd', {}, values![at])),
  );
  const lists = model.fields
    .filter((field) => field.list && field.model)
    .map((field) => {
      const lookup: TableOptions<Row>['lookup'] = (path, query) =>
        store.lookup(`${field.name}.${path}`, query);
      return renderTable(field.model!.Class, record[field.name] as object[], {
        label: labelOf(field),
        lookup,
      });
    });
  const referring = details
    .filter((_, at) => counts[at])
    .map(async ({ label, where, child }) => {
      const rows = await tables.open(child.table);
      return tableOfAll(rows, { where }, { ...datasheetOptions(tables, rows, child.foreignKey), label });
    });
  const copies = pictures.map((picture) => picture.cloneNode() as HTMLImageElement);
  await Promise.allSettled(copies.map((picture) => picture.decode()));
  const title = titleOf(table, record);
  const number = numberOf(table, record);
  const heading = [element('h1', {}, title), element('p', {}, number !== title && number)];
  print(
    ...heading,
    element('dl', {}, ...fields),
    ...copies,
    ...(await Promise.all([...lists, ...referring])),
  );
}
