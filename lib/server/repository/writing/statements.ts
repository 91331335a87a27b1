import { refusal } from '../../../store/errors.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { joinSql, sql, type Row, type Sql } from '../../dialects/sql.js';
import { keepsValues } from '../mapping/fit-value.js';
import { setValueAt, valuesOf, type Mapped, type Table } from '../mapping/table.js';
import { readAmong } from '../reading/read-records.js';
import { explainRefusal, WHOLE_RECORD } from './refusals.js';
import type { RowChange } from './row-change.js';

/** Thrown when a statement for many rows has gone wrong. Saving again row by row finds out where. */
export class BatchRefused extends Error {}

/** A statement that writes some rows. */
export interface Statement {
  sql: Sql;
  changes: RowChange[];
  /** The columns that it sets. */
  columns: Mapped[];
  /** Whether it is to give its rows the keys that they have afterwards. */
  returnsKeys?: boolean;
}

/** Runs the statements that write to one table, and finds out what each has done. */
export class Statements {
  constructor(
    readonly database: Database,
    readonly table: Table,
    /** One statement for each row, so that a refusal names its row. */
    readonly isRowByRow: boolean,
  ) {}

  /** Resolves to the driver's result, and to how many rows were written. A refusal becomes an issue. */
  async run(statement: Statement): Promise<{ result: unknown; count: number }> {
    const { database, table } = this;
    const { dialect, info } = table;
    const { changes, columns, returnsKeys } = statement;
    try {
      const returned = info.rowId && info.hasTriggers ? `${info.rowId} as id` : table.selectList(table.keys);
      const result = await database.run(
        returnsKeys ? joinSql([statement.sql, ` returning ${returned}`]) : statement.sql,
      );
      if (columns.length && (info.hasTriggers || !columns.every(keepsValues)))
        await dialect.refuseWarnings?.(database.ask);
      if (!returnsKeys) return { result, count: await dialect.countWritten(result, database.ask) };
      const rows = dialect.rows(result);
      if (rows.length === changes.length) await this.#takeKeys(changes, rows);
      return { result, count: rows.length };
    } catch (error) {
      const explained = await explainRefusal(database, table, error, { ...changes[0]!, written: columns });
      throw explained !== error && changes.length > 1 ? new BatchRefused() : explained;
    }
  }

  /** The row that has a snapshot's key now. */
  async reread(plain: Plain): Promise<Plain | undefined> {
    const { database, table } = this;
    return (
      await readAmong(database, table, table.keys, [valuesOf(plain, table.keys)], { isLocking: true })
    )[0];
  }

  /** The error for a write that left no trace. */
  ignored({ path, next }: RowChange): Error {
    return refusal(next ? 'notWritten' : 'notDeleted', path, WHOLE_RECORD);
  }

  /** The error for a write that was meant for one row, and reached more. */
  notUnique(): Error {
    const { model, info } = this.table;
    return new Error(
      `Several rows of ${info.name} have one key of ${model.Class.name}. Give the key a unique index.`,
    );
  }

  /** SQLite's triggers run after `returning` has been worked out, so there a row is read again by its own number. */
  async #takeKeys(changes: RowChange[], returned: Row[]): Promise<void> {
    const { database, table } = this;
    const { rowId, hasTriggers } = table.info;
    const select = `select ${table.selectList(table.keys)} from ${table.sql} where ${rowId} = ?`;
    for (const [at, change] of changes.entries()) {
      const [row] =
        rowId && hasTriggers ? await database.rows(sql(select, returned[at]!.id)) : [returned[at]];
      if (!row) throw this.ignored(change);
      for (const key of table.keys) {
        const raw = row[key.alias];
        setValueAt(change.next!, key, raw === null ? null : key.decode(raw));
      }
    }
  }
}
