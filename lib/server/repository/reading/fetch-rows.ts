import type { Database } from '../../connection/database.js';
import { joinSql, type Row, type Sql } from '../../dialects/sql.js';
import { holdsText, isOpaque } from '../../dialects/table-info.js';
import type { Mapped, Table } from '../mapping/table.js';

/** What a row and a value count for, beyond their text. They are about what each takes in one copy in memory. */
const ROW_BYTES = 100;
const VALUE_BYTES = 20;
/** `[[],[]]` takes far more room as objects than as text. */
const JSON_WEIGHT = 8;

/** More was to be read than a `Budget` allows. */
export class OverBudget extends Error {}

/** How much may still be read, in bytes. It keeps one request from filling the heap. */
export class Budget {
  #left: number;

  constructor(readonly size: number) {
    this.#left = size;
  }

  /** One more than the most rows of a table that could fit, so that reading that many is sure to exceed it. */
  rowLimit(table: Table): number {
    return Math.min(Math.floor(this.#left / emptyRowSize(table)) + 1, Number.MAX_SAFE_INTEGER);
  }

  spend(bytes: number): void {
    this.#left -= bytes;
    if (this.#left < 0) throw new OverBudget();
  }
}

/** How rows are read. */
export interface Reading {
  /** Whether they stay locked until the transaction ends. */
  isLocking?: boolean;
  budget?: Budget;
}

const emptyRowSize = ({ columns }: Table) => ROW_BYTES + VALUE_BYTES * columns.length;
const weightOf = ({ type }: Mapped) => (type === 'json' ? JSON_WEIGHT : 1);
const mayBeLong = ({ info }: Mapped) => holdsText(info) || isOpaque(info) || info.kind === 'json';

function sizeOf(row: Row, columns: Mapped[]): number {
  let size = 0;
  for (const column of columns) {
    const raw = row[column.alias];
    if (typeof raw === 'string') size += raw.length * weightOf(column);
  }
  return size;
}

/** A select list that leaves out any value of `long` that is over a length, and gives the size of those as `withheld`. */
function withholding(table: Table, columns: Mapped[], long: Mapped[], length: number): string {
  const { dialect } = table;
  const lengthOf = (column: Mapped) => dialect.lengthOf(dialect.select(column));
  const values = long.map(
    (column) =>
      `case when ${lengthOf(column)} <= ${length} then ${dialect.select(column)} end as ${column.alias}`,
  );
  const sizes = long.map(
    (column) =>
      `case when ${lengthOf(column)} > ${length} then ${lengthOf(column)} * ${weightOf(column)}.0 else 0 end`,
  );
  const others = table.selectList(columns.filter((column) => !long.includes(column)));
  return [others, ...values, `${sizes.join(' + ')} as withheld`].filter(Boolean).join(', ');
}

/**
 * Reads rows as the driver gives them. `rest` follows the table's name, and with a budget it must give at most `most`
 * rows. A driver takes in a whole result before any of it can be measured, so long values are first only measured.
 */
export async function fetchRows(
  database: Database,
  table: Table,
  rest: Sql,
  {
    isLocking,
    budget,
    most = 1,
    columns = table.columns,
  }: Reading & { most?: number; columns?: Mapped[] } = {},
): Promise<Row[]> {
  const lock = isLocking ? table.dialect.forUpdate : '';
  const select = (list: string) => database.rows(joinSql([`select ${list} from ${table.sql}`, rest, lock]));
  const whole = columns === table.columns ? table.selected : table.selectList(columns);
  if (!budget || budget.size === Infinity) return select(whole);
  const texts = columns.filter(mayBeLong);
  const safeLength = Math.floor(budget.size / (most * texts.length || 1));
  const long = texts.filter(({ info }) => (info.length ?? Infinity) > safeLength);
  const rows = await select(long.length ? withholding(table, columns, long, safeLength) : whole);
  let withheld = 0;
  for (const row of rows) {
    withheld += Number(row.withheld ?? 0);
    budget.spend(emptyRowSize(table) + sizeOf(row, texts));
  }
  budget.spend(withheld);
  return withheld ? select(whole) : rows;
}
