import { joinPath } from '../../../model/paths.js';
import { ValidationError } from '../../../store/errors.js';
import { rowFinder, rowsOf, same, type Plain } from '../../../store/snapshot.js';
import { issueAt, issueFromError, type Issue } from '../../../validation/issue.js';
import { fitValue, valueSql } from '../mapping/column-values.js';
import { joinSql, type Database } from '../../connection/database.js';
import type { Row, Sql } from '../../dialects/dialect.js';
import { chunksOf, readAmong, valuesOf } from '../reading/read-rows.js';
import { explainRefusal, pathIn } from './refusals.js';
import { amongSql, keySql } from '../reading/sql-query.js';
import { setValueAt, valueAt, type Mapped, type Table } from '../mapping/table.js';

/** One row's part in a save: new without `stored`, removed without `next`. `next` gets what is filled in. */
export interface RowChange {
  path: string;
  stored?: Plain;
  next?: Plain;
}

/** Thrown when a statement for many rows was refused. Saving again row by row finds the one. */
export class BatchRefused extends Error {}

/** What one statement may carry, within SQLite's limit on values and MySQL's on packets. */
const MOST_VALUES = 20_000;
const MOST_CHARACTERS = 1_000_000;

/** The columns that a change writes, their values fitted in place. Throws where one cannot be stored. */
export function columnsToWrite(table: Table, { path, stored, next }: RowChange): Mapped[] {
  const issues: Issue[] = [];
  const columns = table.columns.filter((column) => {
    const { info, field } = column;
    const value = valueAt(next!, column);
    if (info.isGenerated || (field.readOnly && /^(blob|unknown)/.test(info.kind))) return false;
    if (stored && (value === undefined || same(value, valueAt(stored, column)))) return false;
    const place = () => ({ path: pathIn(path, column.path), field });
    if (value === null || value === undefined) {
      const isFilledIn =
        !stored &&
        (info.isSerial || (info.default !== undefined && (table.dialect.hasReturning || !field.key)));
      if (isFilledIn && (value === undefined || !info.nullable)) return false;
      if (!info.nullable || (field.key && column.steps.length === 1))
        issues.push(issueAt(place(), 'isNotEmpty'));
      return true;
    }
    try {
      const fitted = fitValue(table.dialect, column, value);
      if (fitted !== value) setValueAt(next!, column, fitted);
    } catch (error) {
      issues.push(issueFromError(place(), error));
    }
    return true;
  });
  if (issues.length) throw new ValidationError(issues);
  return columns;
}

export function updateSql(table: Table, columns: Mapped[], next: Plain, where: Sql): Sql {
  const sets = columns.map((column) =>
    joinSql([valueSql(table.dialect, column, valueAt(next, column))], '', `${column.sql} = `),
  );
  return joinSql([joinSql(sets, ', ', `update ${table.sql} set `), where], ' where ');
}

/** Whether the database may set some of a table's columns by itself, by an expression or a trigger. */
export function changesByItself(table: Table): boolean {
  return table.columns.some(
    ({ info, field }) => info.isGenerated || info.isStamped || (field.readOnly && !field.key),
  );
}

/** A row that leaves one master for another is updated, so that it keeps the columns that the model lacks. */
function withMoves({ model }: Table, changes: RowChange[]): RowChange[] {
  const findRemoved = rowFinder(
    model,
    changes.flatMap(({ stored, next }) => (next ? [] : [stored])),
    true,
  );
  const moved = new Set<Plain | undefined>();
  for (const change of changes) if (!change.stored) moved.add((change.stored = findRemoved(change.next!)));
  return changes.filter(({ stored, next }) => next || !moved.has(stored));
}

/** Writes records and their details, one level at a time, within a transaction. */
export class RowWriter {
  #step: bigint | undefined;

  constructor(
    readonly database: Database,
    /** One statement for each row, so that a refusal names its row. */
    readonly isRowByRow: boolean,
  ) {}

  async write(table: Table, changes: RowChange[]): Promise<void> {
    // Removed rows go first, so that their unique values are free for the others.
    await this.#delete(
      table,
      changes.filter(({ next }) => !next),
    );
    const living = changes.filter(({ next }) => next);
    const stale: Plain[] = [];
    /** Runs of new rows that have the same columns. They keep their order, and so do the keys that they get. */
    const inserts: [Mapped[], RowChange[]][] = [];
    const isRestless = changesByItself(table);
    for (const change of living) {
      const { stored, next } = change;
      const columns = columnsToWrite(table, change);
      const [last, run] = inserts.at(-1) ?? [];
      if (!stored && last?.length === columns.length && last.every((column, at) => column === columns[at]))
        run!.push(change);
      else if (!stored) inserts.push([columns, [change]]);
      else if (columns.length)
        await this.#run(table, [change], updateSql(table, columns, next!, keySql(table, stored)));
      const hasDefaults =
        !stored && table.columns.some((column) => !column.info.isSerial && !columns.includes(column));
      if (hasDefaults || (columns.length && isRestless)) stale.push(next!);
    }
    for (const [columns, run] of inserts) await this.#insert(table, columns, run);
    if (stale.length && table.keys.length) {
      const fresh = rowFinder(
        table.model,
        await readAmong(
          this.database,
          table,
          table.keys,
          stale.map((row) => valuesOf(row, table.keys)),
        ),
        true,
      );
      for (const row of stale) Object.assign(row, fresh(row));
    }
    await this.#writeDetails(table, living);
  }

  async #writeDetails(table: Table, masters: RowChange[]): Promise<void> {
    for (const { field, table: rows, link } of table.details) {
      const changes = masters.flatMap(({ path, stored, next }): RowChange[] => {
        const list = pathIn(path, field.name);
        const findStored = rowFinder(rows.model, stored?.[field.name], true);
        const kept = rowsOf(next?.[field.name]).map((row, index) => {
          const old = findStored(row);
          // Whatever a row says of its master, it belongs to the list that it is in.
          link.forEach((column, at) => setValueAt(row, column, valueAt(next!, table.keys[at]!)));
          return { path: joinPath(list, index), stored: old, next: row };
        });
        const keptRows = new Set(kept.map((change) => change.stored));
        return [
          ...rowsOf(stored?.[field.name]).flatMap((row) =>
            keptRows.has(row) ? [] : [{ path: next ? list : path, stored: row }],
          ),
          ...kept,
        ];
      });
      if (changes.length) await this.write(rows, withMoves(rows, changes));
    }
  }

  async #delete(table: Table, changes: RowChange[]): Promise<void> {
    if (!changes.length) return;
    await this.#writeDetails(table, changes);
    for (const chunk of chunksOf(changes, this.isRowByRow ? 1 : undefined)) {
      const where = amongSql(
        table,
        table.keys,
        chunk.map(({ stored }) => valuesOf(stored!, table.keys)),
      );
      await this.#run(table, chunk, joinSql([where], '', `delete from ${table.sql} where `));
    }
  }

  async #insert(table: Table, columns: Mapped[], changes: RowChange[]): Promise<void> {
    const { dialect } = table;
    const filled = table.keys.filter((key) => !columns.includes(key));
    const returning =
      filled.length && dialect.hasReturning
        ? ` returning ${filled.map((key) => `${dialect.select(key)} as ${key.alias}`).join(', ')}`
        : '';
    const start = `insert into ${table.sql} (${columns.map(({ sql }) => sql).join(', ')}) values `;
    for (let from = 0; from < changes.length;) {
      const rows: Sql[] = [];
      let size = 0;
      do {
        const { next } = changes[from + rows.length]!;
        const row = joinSql(
          columns.map((column) => valueSql(dialect, column, valueAt(next!, column))),
          ', ',
          '(',
          ')',
        );
        for (const value of row) size += typeof value === 'string' ? value.length : 8;
        rows.push(row);
      } while (
        from + rows.length < changes.length &&
        !this.isRowByRow &&
        columns.length &&
        size < MOST_CHARACTERS &&
        rows.length * columns.length < MOST_VALUES
      );
      const chunk = changes.slice(from, (from += rows.length));
      const result = await this.#run(
        table,
        chunk,
        columns.length
          ? joinSql(rows, ', ', start, returning)
          : [`insert into ${table.sql} ${dialect.noValues}${returning}`],
      );
      if (!filled.length) continue;
      const keys = dialect.hasReturning
        ? dialect.rows(result)
        : await this.#numbered(filled[0]!, result, chunk.length);
      chunk.forEach(({ next }, at) =>
        filled.forEach((key) => setValueAt(next!, key, key.decode(keys[at]![key.alias]))),
      );
    }
    const serial = columns.find(({ info }) => info.isSerial);
    if (serial && dialect.catchUp)
      await this.database.run(dialect.catchUp(table.info.name, serial.info.name));
  }

  /** MySQL reports the first key only. One statement's keys follow each other, in steps that a cluster widens. */
  async #numbered({ alias }: Mapped, result: unknown, count: number): Promise<Row[]> {
    const { firstKey } = this.database.dialect.written!(result);
    const step =
      count > 1
        ? (this.#step ??= BigInt(
            `${(await this.database.ask('select @@auto_increment_increment as step'))[0]!.step}`,
          ))
        : 1n;
    return Array.from({ length: count }, (_, at) => ({ [alias]: `${firstKey + BigInt(at) * step}` }));
  }

  async #run(table: Table, changes: RowChange[], sql: Sql): Promise<unknown> {
    try {
      return await this.database.run(sql);
    } catch (error) {
      const explained = await explainRefusal(this.database, table, error, changes[0]!.path, changes[0]!.next);
      throw explained !== error && changes.length > 1 ? new BatchRefused() : explained;
    }
  }
}
