import { joinPath } from '../../../model/paths.js';
import { keyText } from '../../../store/keys.js';
import { finderByKey, rowsOf, same, type Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { joinSql } from '../../dialects/sql.js';
import { keepsValues } from '../mapping/fit-value.js';
import { setValueAt, valueAt, valuesOf, type Detail, type Mapped, type Table } from '../mapping/table.js';
import { chunksOf, readAmong, readDetails } from '../reading/read-records.js';
import { amongSql, keySql } from '../reading/sql-query.js';
import { insertRows, type Inserts } from './insert-rows.js';
import { LinkWriter } from './link-writer.js';
import { hasSideEffects, mayChangeRow, readBackRows } from './read-back.js';
import { columnsToWrite, pathIn, updateSql, type RowChange } from './row-change.js';
import { Statements } from './statements.js';

/** A row that leaves one master for another is updated, so that it keeps the columns that the model lacks. */
function withMoves({ model }: Table, changes: RowChange[]): RowChange[] {
  const removed = changes.filter(({ next }) => !next).map(({ stored }) => stored);
  const findRemoved = finderByKey(model, removed);
  const moved = new Set<Plain | undefined>();
  for (const change of changes.filter(({ stored }) => !stored)) {
    change.stored = findRemoved(change.next!);
    moved.add(change.stored);
  }
  return changes.filter(({ stored, next }) => next || !moved.has(stored));
}

/** What a master's change means for the rows of one of its lists. */
function changesInList(
  owner: Table,
  { field, table, link }: Detail,
  { path, stored, next }: RowChange,
): RowChange[] {
  const list = pathIn(path, field.name);
  const findStored = finderByKey(table.model, stored?.[field.name]);
  const kept = rowsOf(next?.[field.name]).map((row, index) => {
    const old = findStored(row);
    // Whatever a row says of its master, it belongs to the list that it is in.
    link.forEach((column, at) => setValueAt(row, column, valueAt(next!, owner.keys[at]!)));
    return { path: joinPath(list, index), stored: old ?? findStored(row), next: row };
  });
  const keptRows = new Set(kept.map((change) => change.stored));
  const removed = rowsOf(stored?.[field.name]).filter((row) => !keptRows.has(row));
  return [...removed.map((row) => ({ path: next ? list : path, stored: row })), ...kept];
}

function isSameColumns(a: Mapped[], b: Mapped[]): boolean {
  return a.length === b.length && a.every((column, at) => column === b[at]);
}

function isUnchanged({ columns }: Table, before: Plain, now: Plain | undefined): boolean {
  return !!now && columns.every((column) => same(valueAt(before, column), valueAt(now, column)));
}

/** Writes records and their details, one level at a time, within a transaction. */
export class RowWriter {
  readonly #database: Database;
  readonly #root: Table;
  readonly #isRowByRow: boolean;

  constructor(database: Database, root: Table, { isRowByRow }: { isRowByRow: boolean }) {
    this.#database = database;
    this.#root = root;
    this.#isRowByRow = isRowByRow;
  }

  write(changes: RowChange[]): Promise<void> {
    return this.#write(this.#root, changes);
  }

  async #write(table: Table, changes: RowChange[]): Promise<void> {
    const statements = new Statements(this.#database, table, this.#isRowByRow);
    const removed = changes.filter(({ next }) => !next);
    const living = changes.filter(({ next }) => next);
    const planned = living.map((change) => ({ change, columns: columnsToWrite(table, change) }));
    // Removed rows go first, so that their unique values are free for the others.
    await this.#delete(statements, removed);
    // Runs of new rows keep their order, and so do the keys that they get.
    const runs: Inserts[] = [];
    const moved = new Map<RowChange, RowChange>();
    for (const { change, columns } of planned) {
      const run = runs.at(-1);
      if (change.stored) {
        await this.#update(statements, change, columns);
        const hasNewKey = table.keys.some((key) => columns.includes(key));
        if (hasNewKey) moved.set(change, await this.#withMovedDetails(table, change));
      } else if (run && isSameColumns(run.columns, columns)) run.changes.push(change);
      else runs.push({ columns, changes: [change] });
    }
    for (const run of runs) await insertRows(statements, run);
    for (const { next } of living) table.settleBlanks(next!);
    // Where there are side effects, whole records are read again at the end.
    if (!hasSideEffects(this.#root)) {
      const stale = planned.filter(({ change, columns }) => mayChangeRow(table, change, columns));
      await readBackRows(
        this.#database,
        table,
        stale.map(({ change }) => change),
      );
    }
    if (!table.hasLists) return;
    await this.#writeDetails(
      table,
      living.map((change) => moved.get(change) ?? change),
    );
  }

  async #writeDetails(table: Table, masters: RowChange[]): Promise<void> {
    for (const detail of table.details) {
      const changes = masters.flatMap((master) => changesInList(table, detail, master));
      if (changes.length) await this.#write(detail.table, withMoves(detail.table, changes));
    }
    for (const link of table.links) {
      const writer = new LinkWriter(
        table,
        link,
        new Statements(this.#database, link.table, this.#isRowByRow),
      );
      await writer.write(masters, { isShared: this.#root.sharesTable(link) });
    }
  }

  async #update(statements: Statements, change: RowChange, columns: Mapped[]): Promise<void> {
    if (!columns.length) return;
    const { table } = statements;
    const { stored, next } = change as Required<RowChange>;
    const keys = table.keys.filter((key) => columns.includes(key));
    const mayRespellKey = keys.some((key) => table.info.hasTriggers || !keepsValues(key));
    const { count } = await statements.run({
      sql: updateSql(table, columns, next, keySql(table, stored)),
      changes: [change],
      columns,
      returnsKeys: mayRespellKey && table.info.returns.update,
    });
    if (count > 1) throw statements.notUnique();
    if (!count) {
      // What a view's trigger or a rule writes in the statement's place is not counted.
      const now = table.info.hasTriggers ? await statements.reread(next) : undefined;
      if (!now || isUnchanged(table, stored, now)) throw statements.ignored(change);
    }
  }

  /** ON UPDATE CASCADE has moved a master's rows to its new key, and may have changed their own keys with that. */
  async #withMovedDetails(table: Table, change: RowChange): Promise<RowChange> {
    const moved = { ...change.next };
    const stored = { ...change.stored };
    await readDetails(this.#database, table, [moved], { isLocking: true });
    for (const { field } of table.details) {
      if (rowsOf(moved[field.name]).length) stored[field.name] = moved[field.name];
    }
    return { ...change, stored };
  }

  async #delete(statements: Statements, changes: RowChange[]): Promise<void> {
    if (!changes.length) return;
    const { table } = statements;
    await this.#writeDetails(table, changes);
    for (const chunk of chunksOf(changes, this.#isRowByRow ? 1 : undefined)) {
      const keys = chunk.map(({ stored }) => valuesOf(stored!, table.keys));
      const sql = joinSql([`delete from ${table.sql} where `, amongSql(table, table.keys, keys)]);
      const { count } = await statements.run({ sql, changes: chunk, columns: [] });
      if (count > new Set(chunk.map(({ stored }) => keyText(table.model, stored!))).size)
        throw statements.notUnique();
      if (count === chunk.length) continue;
      // A row may have gone with another, or a trigger may have marked it as deleted instead.
      const findLeft = finderByKey(
        table.model,
        await readAmong(this.#database, table, table.keys, keys, { isLocking: true }),
      );
      const ignored = chunk.find(({ stored }) => isUnchanged(table, stored!, findLeft(stored!)));
      if (ignored) throw statements.ignored(ignored);
    }
  }
}
