import { refusal } from '../../../store/errors.js';
import { sql, type Sql } from '../../dialects/sql.js';
import { valueSql } from '../mapping/column-values.js';
import { keepsValues } from '../mapping/fit-value.js';
import { setValueAt, valueAt, type Mapped, type Table } from '../mapping/table.js';
import { pathIn, type RowChange } from './row-change.js';
import { BatchRefused, type Statements } from './statements.js';

/** What one statement may carry, within SQLite's limit on values and MySQL's on packets. */
const MOST_VALUES = 20_000;
const MOST_CHARACTERS = 1_000_000;

/** New rows that are given the same columns. */
export interface Inserts {
  columns: Mapped[];
  changes: RowChange[];
}

/** The rows of one insert, as SQL. */
class Batch {
  readonly changes: RowChange[] = [];
  /** In characters, roughly. */
  size = 0;
  readonly #rows: string[] = [];
  readonly #values: unknown[] = [];

  constructor(
    readonly table: Table,
    readonly columns: Mapped[],
  ) {}

  add(change: RowChange): this {
    const texts = this.columns.map((column) => {
      const { text, values } = valueSql(this.table.dialect, column, valueAt(change.next!, column));
      for (const value of values) {
        this.#values.push(value);
        this.size += typeof value === 'string' ? value.length : 8;
      }
      return text;
    });
    const row = `(${texts.join(', ')})`;
    this.size += row.length;
    this.#rows.push(row);
    this.changes.push(change);
    return this;
  }

  toSql(clause = ''): Sql {
    const { table, columns } = this;
    const start = `insert${table.info.onConflict ?? ''} into ${table.sql}`;
    if (!columns.length) return sql(`${start} ${table.dialect.noValues}`);
    const names = columns.map((column) => column.sql).join(', ');
    return { text: `${start} (${names})${clause} values ${this.#rows.join(', ')}`, values: this.#values };
  }
}

/** Splits rows among as few statements as can carry them. */
function* batchesOf(table: Table, { columns, changes }: Inserts, mostRows: number) {
  let batch = new Batch(table, columns);
  for (const change of changes) {
    batch.add(change);
    if (batch.changes.length < mostRows && batch.size < MOST_CHARACTERS) continue;
    yield batch;
    batch = new Batch(table, columns);
  }
  if (batch.changes.length) yield batch;
}

const missingKey = (table: Table, { next }: RowChange) =>
  table.keys.find((key) => (valueAt(next!, key) ?? null) === null);

/** Inserts rows into a table that says how many it took. */
async function insertCounted(statements: Statements, inserts: Inserts): Promise<void> {
  const { database, table, isRowByRow } = statements;
  const { dialect, info } = table;
  const { columns } = inserts;
  const isOpen = (key: Mapped) =>
    info.hasTriggers || key.info.isSerial || !columns.includes(key) || !keepsValues(key);
  const returnsKeys = info.returns.insert && table.keys.some(isOpen);
  const serial = returnsKeys
    ? undefined
    : table.keys.find((key) => key.info.isSerial && !columns.includes(key));
  // Keys that are not returned are worked out from the first, which holds only if no trigger sets them.
  const isSingly = isRowByRow || !columns.length || (serial && info.hasTriggers);
  for (const batch of batchesOf(table, inserts, isSingly ? 1 : MOST_VALUES / columns.length)) {
    const { changes } = batch;
    const statement = { sql: batch.toSql(), changes, columns, returnsKeys };
    const { result, count } = await statements.run(statement);
    if (count < changes.length)
      throw changes.length > 1 ? new BatchRefused() : statements.ignored(changes[0]!);
    if (!serial) continue;
    const keys = await dialect.numberedKeys!(result, changes.length, database.ask);
    changes.forEach(({ next }, at) => setValueAt(next!, serial, serial.decode(keys[at])));
  }
}

/**
 * Inserts a row that a rule or a trigger may put into another table, as partitions were once made. The statement
 * then reports nothing, so the row is looked for. Its number is the last that was drawn, by the library or by them.
 */
async function insertDiverted(statements: Statements, given: Mapped[], change: RowChange): Promise<void> {
  const { database, table } = statements;
  const next = change.next!;
  const sequences = table.dialect.sequences!;
  const serial = table.keys.find((key) => key.info.sequence && !given.includes(key));
  const takeNumber = async (select: Sql) => {
    const [row] = await database.rows(select);
    setValueAt(next, serial!, serial!.decode(row!.value));
  };
  if (serial) await takeNumber(sequences.next(serial.info));
  if (missingKey(table, change)) return;
  const last = table.keys.at(-1);
  if (last && (await statements.reread(next)))
    throw refusal('unique', pathIn(change.path, last.path), last.field);
  const columns = serial ? [...given, serial] : given;
  const insert = new Batch(table, columns).add(change).toSql(' overriding system value');
  await statements.run({ sql: insert, changes: [change], columns });
  if (serial) await takeNumber(sequences.current(serial.info));
  if (last && !(await statements.reread(next))) throw statements.ignored(change);
}

/** Inserts rows in their order, and gives each the key that it gets. */
export async function insertRows(statements: Statements, inserts: Inserts): Promise<void> {
  const { database, table } = statements;
  const { columns, changes } = inserts;
  if (table.info.divertsRows) for (const change of changes) await insertDiverted(statements, columns, change);
  else await insertCounted(statements, inserts);
  for (const change of changes) {
    const key = missingKey(table, change);
    if (key) throw refusal('isNotEmpty', pathIn(change.path, key.path), key.field);
  }
  const given = columns.find(({ info }) => info.isSerial);
  const { sequences } = table.dialect;
  if (given && sequences) await database.run(sequences.catchUp(table.sql, given.info));
}
