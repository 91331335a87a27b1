import { referencedFieldOf, type Field } from '../../../model/field.js';
import { refusal, ValidationError } from '../../../store/errors.js';
import { asLinks, linksMissing } from '../../../store/links.js';
import { keyConditions, type Test } from '../../../store/query.js';
import { same, type Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { joinSql } from '../../dialects/sql.js';
import { tableOf } from '../mapping/table-cache.js';
import { valueAt, valuesOf, type Link, type Mapped, type Table } from '../mapping/table.js';
import { haveRows } from '../reading/find-rows.js';
import { readLinks } from '../reading/read-links.js';
import { chunksOf } from '../reading/read-records.js';
import { amongSql } from '../reading/sql-query.js';
import { insertRows } from './insert-rows.js';
import { pathIn, updateSql, type RowChange } from './row-change.js';
import type { Statements } from './statements.js';

/** How many links one statement removes. Each is a condition of its own. */
const REMOVED_AT_ONCE = 200;

/** For each of some keys in a list, whether a record has it and meets some conditions. */
export async function haveTargets(database: Database, list: Field, keys: unknown[], conditions: Test[] = []) {
  if (!keys.length) return [];
  const keyed = { ...list.references!, keys: [referencedFieldOf(list)!] };
  const wanted = keys.map((key) => keyConditions(keyed, [key]));
  return haveRows(database, await tableOf(database, list.references!), wanted, conditions);
}

/** Writes what some records' changes mean for one of their lists of links. A link that stays is not touched. */
export class LinkWriter {
  constructor(
    readonly owner: Table,
    readonly link: Link,
    /** For the link table. */
    readonly statements: Statements,
  ) {}

  /** With `isShared`, another list is kept in the same table, and may have been written just now. */
  async write(masters: RowChange[], { isShared }: { isShared: boolean }): Promise<void> {
    const { field, from, to } = this.link;
    const added: RowChange[] = [];
    const removed: RowChange[] = [];
    const gone: RowChange[] = [];
    for (const master of masters) {
      const { stored, next } = master;
      const old = stored?.[field.name];
      if (!next) {
        gone.push({ path: master.path, stored: { from: this.#keyOf(stored!) } });
        continue;
      }
      const path = pathIn(master.path, field.name);
      const rowOf = (key: unknown) => ({ from: this.#keyOf(next), to: key });
      const keys = asLinks(field, (next[field.name] ?? []) as unknown[]);
      next[field.name] = keys;
      if (stored && !same(this.#keyOf(stored), this.#keyOf(next))) await this.#followKey(path, stored, next);
      for (const key of linksMissing(old, keys)) added.push({ path, next: rowOf(key) });
      for (const key of linksMissing(keys, old)) removed.push({ path, stored: rowOf(key) });
    }
    await this.#delete(gone, [from]);
    await this.#delete(removed, [from, to]);
    await this.#insert(isShared ? await this.#notYetStored(added) : added);
  }

  #keyOf(master: Plain): unknown {
    return valueAt(master, this.owner.keys[0]!);
  }

  /** Where no ON UPDATE CASCADE has moved the links to their record's new key, this does. */
  async #followKey(path: string, stored: Plain, next: Plain): Promise<void> {
    const { table, from } = this.link;
    const moved = { from: this.#keyOf(next) };
    const sql = updateSql(table, [from], moved, amongSql(table, [from], [[this.#keyOf(stored)]]));
    await this.statements.run({ sql, changes: [{ path, next: moved }], columns: [from] });
  }

  async #delete(rows: RowChange[], columns: Mapped[]): Promise<void> {
    const { table } = this.link;
    for (const changes of chunksOf(rows, this.statements.isRowByRow ? 1 : REMOVED_AT_ONCE)) {
      const keys = changes.map(({ stored }) => valuesOf(stored!, columns));
      const sql = joinSql([`delete from ${table.sql} where `, amongSql(table, columns, keys)]);
      await this.statements.run({ sql, changes, columns: [] });
    }
  }

  async #notYetStored(rows: RowChange[]): Promise<RowChange[]> {
    const { owner, link } = this;
    const keys = new Set(rows.map(({ next }) => next!.from));
    const masters = new Map([...keys].map((key): [unknown, Plain] => [key, { [owner.keys[0]!.path]: key }]));
    await readLinks(this.statements.database, { owner, link }, [...masters.values()], { isLocking: true });
    return rows.filter(
      ({ next }) => !(masters.get(next!.from)![link.field.name] as unknown[]).includes(next!.to),
    );
  }

  /** An old link table may have no foreign key, so the keys are looked for first. */
  async #insert(changes: RowChange[]): Promise<void> {
    const { field, from, to } = this.link;
    const keys = changes.map(({ next }) => next!.to);
    const exists = await haveTargets(this.statements.database, field, keys);
    const broken = changes.find((_, at) => !exists[at]);
    if (broken) throw refusal('foreignKey', broken.path, field);
    try {
      await insertRows(this.statements, { columns: [from, to], changes });
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      // A link's own columns are no properties of the record.
      throw new ValidationError(
        error.issues.map((issue) => ({ ...issue, path: issue.path.replace(/\.(from|to)$/, '') })),
      );
    }
  }
}
