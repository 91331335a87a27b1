import { build, valueFor, type Plain } from '../../../store/snapshot.js';
import { setTracking, type Tracking } from '../../../store/tracking.js';
import type { Database } from '../../connection/database.js';
import type { Row, Sql } from '../../dialects/sql.js';
import { fetchRows } from './fetch-rows.js';
import { readRecords } from './read-records.js';
import type { Mapped, Table } from '../mapping/table.js';

/** Most records that are read are never saved, so the baseline is made from the row only when it is needed. */
class RowTracking implements Tracking {
  #baseline: Plain | undefined;

  constructor(
    public origin: unknown,
    readonly table: Table,
    readonly row: Row,
  ) {}

  get baseline(): Plain {
    this.#baseline ??= this.table.decode(this.row);
    return this.#baseline;
  }

  set baseline(baseline: Plain) {
    this.#baseline = baseline;
  }
}

type RowLoader = (row: Row) => object;

const ZERO = '0'.charCodeAt(0);
const digit = (text: string, at: number) => text.charCodeAt(at) - ZERO;
const two = (text: string, at: number) => digit(text, at) * 10 + digit(text, at + 1);

/** `2024-07-01 23:30:00.123` in UTC, read by its digits, which is several times quicker than parsing it. */
function instantOf(text: string): Date | undefined {
  if ((text.length !== 23 && text.length !== 19) || text[10] !== ' ' || !two(text, 0) || !two(text, 8))
    return undefined;
  // mysql2 leaves out a fraction that is zero.
  const millisecond = text.length === 19 ? 0 : two(text, 20) * 10 + digit(text, 22);
  const day = Date.UTC(two(text, 0) * 100 + two(text, 2), two(text, 5) - 1, two(text, 8));
  return new Date(day + ((two(text, 11) * 60 + two(text, 14)) * 60 + two(text, 17)) * 1000 + millisecond);
}

/** What turns a column's raw value, other than null, straight into the model's. */
function readerOf({ type, field, decode }: Mapped): (raw: unknown) => unknown {
  if (type !== 'datetime' && type !== 'bigint' && type !== 'number') return decode;
  return (raw) => (type === 'datetime' && instantOf(`${raw}`)) || valueFor(field, decode(raw));
}

/** What makes a record straight from its row. Undefined for a model with lists, JSON or nested objects. */
function rowLoaderOf(table: Table): RowLoader | undefined {
  const { model, hasLists, columns, origin } = table;
  if (hasLists || columns.some(({ type, field }) => type === 'json' || !model.fields.includes(field)))
    return undefined;
  const readers = columns.map((column) => ({
    name: column.field.name,
    alias: column.alias,
    read: readerOf(column),
    isText: column.type === 'string' || column.type === 'text',
    isNumber: column.type === 'integer' || column.type === 'number',
  }));
  return (row) => {
    const record = new model.Class() as Plain;
    for (const { name, alias, read, isText, isNumber } of readers) {
      const raw = row[alias];
      const isReady = (isText && typeof raw === 'string') || (isNumber && typeof raw === 'number');
      record[name] = isReady || raw === null ? raw : read(raw);
    }
    setTracking(record, new RowTracking(origin, table, row));
    return record;
  };
}

const rowLoaders = new WeakMap<Table, RowLoader | undefined>();

/** Reads records as instances of their class. `rest` follows the table's name. */
export async function loadRecords(
  database: Database,
  table: Table,
  rest: Sql,
  { withoutDetails }: { withoutDetails?: boolean } = {},
): Promise<object[]> {
  if (!rowLoaders.has(table)) rowLoaders.set(table, rowLoaderOf(table));
  const loadRow = rowLoaders.get(table);
  if (loadRow) return (await fetchRows(database, table, rest)).map(loadRow);
  return (await readRecords(database, table, rest, { withoutDetails })).map((baseline) => {
    const record = build(table.model, baseline);
    setTracking(record, { origin: table.origin, baseline });
    return record;
  });
}
