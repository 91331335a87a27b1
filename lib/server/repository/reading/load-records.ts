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

/** By value type: the JavaScript type of a raw value that needs no reading. */
const READY: Record<string, string> = {
  string: 'string',
  text: 'string',
  integer: 'number',
  number: 'number',
};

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

/** Reads records as instances of their class. `rest` follows the table's name. */
export async function loadRecords(
  database: Database,
  table: Table,
  rest: Sql,
  { withoutDetails }: { withoutDetails?: boolean } = {},
): Promise<object[]> {
  const { model, hasLists, columns, origin } = table;
  if (hasLists || columns.some(({ type, field }) => type === 'json' || !model.fields.includes(field))) {
    return (await readRecords(database, table, rest, { withoutDetails })).map((baseline) => {
      const record = build(model, baseline);
      setTracking(record, { origin, baseline });
      return record;
    });
  }
  const readers = columns.map((column) => ({
    name: column.field.name,
    alias: column.alias,
    read: readerOf(column),
    ready: READY[column.type],
  }));
  return (await fetchRows(database, table, rest)).map((row) => {
    const record = new model.Class() as Plain;
    for (const { name, alias, read, ready } of readers) {
      const raw = row[alias];
      record[name] = raw === null || typeof raw === ready ? raw : read(raw);
    }
    setTracking(record, new RowTracking(origin, table, row));
    return record;
  });
}
