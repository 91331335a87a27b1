import { changedRows } from '../../store/changed-rows.js';
import { same, type Plain } from '../../store/snapshot.js';
import type { Table } from '../repository/mapping/table.js';
import type { RowChange } from '../repository/writing/row-change.js';
import type { WriteStep } from '../repository/writing/write-step.js';
import { fingerprintsOfRows } from './fingerprints.js';
import { tellListeners, type TableChange } from './hub.js';
import type { LiveOptions } from './options.js';
import { RedisLink } from './redis-link.js';
import { tableIdOf } from './table-id.js';

/** The tables that some changes have written to, each with its rows as they were and as they are. */
function rowsByTable(root: Table, changes: RowChange[]): Map<Table, Plain[]> {
  const tables = new Map(root.family.map((table) => [table.model, table]));
  const rows = new Map<Table, Plain[]>();
  for (const { model, stored, next } of changes.flatMap((change) => changedRows(root.model, change))) {
    const table = tables.get(model)!;
    if (!rows.has(table)) rows.set(table, []);
    rows.get(table)!.push(...[stored, next].filter((row) => !!row));
    for (const { field, table: links } of table.links)
      if (!same(stored?.[field.name] ?? [], next?.[field.name] ?? [])) rows.set(links, []);
  }
  return rows;
}

/** Tells this process's listeners, and through Redis all others, of what has been committed. */
export class LiveStep implements WriteStep {
  constructor(
    readonly table: Table,
    readonly live: LiveOptions,
    readonly report: (error: unknown) => void,
  ) {}

  afterCommit(changes: RowChange[]): void {
    const { url, signal } = this.live;
    try {
      const told = this.#describe(changes);
      tellListeners(told);
      if (url && !signal?.aborted) RedisLink.to(url, signal, this.report).publish(told);
    } catch (error) {
      this.report(error);
    }
  }

  #describe(changes: RowChange[]): TableChange[] {
    const root = tableIdOf(this.table, this.live);
    return [...rowsByTable(this.table, changes)].map(([table, rows]) => ({
      table: tableIdOf(table, this.live),
      master: table === this.table ? undefined : root,
      rows: rows.length ? fingerprintsOfRows(table, rows) : {},
    }));
  }
}
