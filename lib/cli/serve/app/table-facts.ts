import type { ColumnFacts, TableFacts } from '../../../app/catalog.js';
import { wordsOf } from '../../../model/convention/labels.js';
import { isSecretName } from '../../../model/convention/secrets.js';
import { Database } from '../../../server/connection/database.js';
import { fullNameOf, quoteTable, sql } from '../../../server/dialects/sql.js';
import { isOpaque } from '../../../server/dialects/table-info.js';
import { Problem } from '../../../server/http/problem.js';
import { defaultText } from '../../../server/repository/lookups/default-text.js';
import { forgetTables, tableOf } from '../../../server/repository/mapping/table-cache.js';
import { valueAt, type Mapped, type Table } from '../../../server/repository/mapping/table.js';
import { Budget, fetchRows, OverBudget } from '../../../server/repository/reading/fetch-rows.js';
import type { FieldDescription, ModelDescription } from '../../../store/http/description.js';
import type { Plain } from '../../../store/snapshot.js';
import { nameOf, type ServedTable, type ServedTables } from './served-tables.js';

const SAMPLED_ROWS = 200;
const MANY_ROWS = 100_000;
const SAMPLED_BYTES = 8_000_000;
/** Longer texts get a text area. */
const LONGEST_LINE = 80;
const MOST_SUGGESTED = 12;
const PROSE = /^(notes?|description|comments?|body|content|remarks?|message|summary|bio|memo|text)$/;
const MIDNIGHT = /^[\d-]{10}T00:00$/;
const DAY = /^\d{4}-\d\d-\d\d$/;

async function sampleOf(database: Database, table: Table): Promise<Plain[]> {
  const reading = { budget: new Budget(SAMPLED_BYTES), most: SAMPLED_ROWS };
  try {
    return (await fetchRows(database, table, sql(` limit ${SAMPLED_ROWS}`), reading)).map((row) =>
      table.decode(row),
    );
  } catch (error) {
    if (error instanceof OverBudget) return [];
    throw error;
  }
}

/** Many databases say TEXT of every text, so its values decide between a date, one line and a text area. */
function fitType(described: FieldDescription, { field, info }: Mapped, texts: string[]): void {
  if (described.list || described.control || described.options !== undefined) return;
  if (described.type !== 'text' && described.type !== 'string') return;
  const isProse =
    PROSE.test(wordsOf(field.name).at(-1)!) && (described.type === 'text' || (info.length ?? 0) > 255);
  const hasLongText = texts.some((text) => text.length > LONGEST_LINE);
  described.type = isProse || hasLongText ? 'text' : 'string';
  // An emptied date is null, which the column must be able to hold.
  if (texts.length && info.nullable && !field.key && texts.every((text) => DAY.test(text)))
    described.type = 'date';
}

/** SQLite gives no type to a column that a view works out. Views are not read at the start, as they may be slow. */
function typeWorkedOutColumns(
  database: Database,
  { columns }: Table,
  textsOf: (column: Mapped) => string[],
): void {
  for (const column of columns.filter(({ info, field }) => !info.sqlType && field.type === 'string')) {
    const texts = textsOf(column);
    if (!texts.length || !texts.every((text) => `${Number(text)}` === text)) continue;
    column.field.type = 'number';
    forgetTables(database);
  }
}

function usualAmong(texts: string[]): string[] | undefined {
  const distinct = [...new Set(texts)].sort();
  return distinct.length <= Math.min(MOST_SUGGESTED, texts.length / 4) ? distinct : undefined;
}

function factsOf({ field, info }: Mapped, texts: string[]): ColumnFacts {
  const lengths = texts.map(({ length }) => length).sort((a, b) => a - b);
  const { references, referencedProperty } = field;
  return {
    length: lengths[Math.floor(lengths.length * 0.9)] ?? 0,
    holdsDays: (texts.length > 0 && texts.every((text) => MIDNIGHT.test(text))) || undefined,
    mayBeBinary: (isOpaque(info) && field.readOnly) || undefined,
    references: references?.table ? { table: nameOf(references), property: referencedProperty } : undefined,
  };
}

/** Describes a table for the application, from its declaration and its first rows. Rejects where it cannot be read. */
export async function tableFacts(
  { knex, api, isFromSchema }: ServedTables,
  served: ServedTable,
  origin: string,
): Promise<TableFacts> {
  const database = new Database(knex);
  const { name, model, children } = served;
  if (!model) {
    await database.ask(`select * from ${quoteTable(database.dialect.quote, name)} limit 1`);
    throw new Problem(500, 'Its columns could not be read when the server started. Start it again.');
  }
  const table = await tableOf(database, model);
  const sample = await sampleOf(database, table);
  const textsOf = (column: Mapped) => sample.map((row) => `${valueAt(row, column) ?? ''}`).filter(Boolean);
  if (isFromSchema && served.isView) typeWorkedOutColumns(database, table, textsOf);
  const reply = await api(new Request(`${origin}/api/${encodeURIComponent(fullNameOf(name))}/$model`));
  const description = (await reply.json()) as ModelDescription & { detail: string };
  if (!reply.ok) throw new Problem(reply.status, description.detail);
  const columns: TableFacts['columns'] = {};
  for (const column of table.columns) {
    const texts = textsOf(column);
    const described = description.fields[column.path];
    columns[column.path] = factsOf(column, texts);
    if (!described || !isFromSchema) continue;
    fitType(described, column, texts);
    if (described.type === 'string' && !isSecretName(column.path))
      columns[column.path]!.usualTexts = usualAmong(texts);
  }
  const text = defaultText(model, { isUnsent: () => false }).filter(Boolean);
  const isLarge =
    !served.isView &&
    (await database.ask(`select 1 from ${table.sql} limit 1 offset ${MANY_ROWS}`)).length > 0;
  return { table: fullNameOf(name), model: description, columns, children, text, isLarge };
}
