import { describe } from '../../../model/declare/describe.js';
import type { Model } from '../../../model/field.js';
import { versionsLeftBy } from '../../../store/history/record-versions.js';
import type { Version } from '../../../store/history/versions.js';
import type { Author } from '../../../store/user.js';
import type { Database } from '../../connection/database.js';
import { sql } from '../../dialects/sql.js';
import { HistoryRow } from '../../schema/own-tables.js';
import { tableOf } from '../mapping/table-cache.js';
import type { Table } from '../mapping/table.js';
import { RowWriter } from '../writing/row-writer.js';
import type { WriteStep } from '../writing/write-step.js';
import { rowFor, subjectOf } from './history-rows.js';
import { avoidUsedKeys } from './reused-keys.js';

export function historyTableOf(database: Database): Promise<Table> {
  return tableOf(database, describe(HistoryRow));
}

/** A record whose key changes takes its history along. */
async function followKey(database: Database, table: Table, model: Model, { before, after }: Version) {
  if (!before || !after) return;
  const from = subjectOf(model, before);
  const to = subjectOf(model, after);
  if (from.subject === to.subject) return;
  const update = `update ${table.sql} set subject = ?, record_key = ? where subject = ?`;
  await database.run(sql(update, to.subject, to.recordKey, from.subject));
}

/** Writes what a save or a delete has changed into formbinding_history, in the same transaction. */
export async function historyStep(outer: Database, root: Table, author: Author): Promise<WriteStep> {
  const table = await historyTableOf(outer);
  return {
    beforeWriting(database, changes) {
      const records = changes.flatMap(({ next }) => (next ? [next] : []));
      return avoidUsedKeys(database, table, root, records);
    },
    async afterWriting(database, changes) {
      const versions = changes.flatMap((change) => versionsLeftBy(root.model, change, author));
      for (const { model, version } of versions) await followKey(database, table, model, version);
      const rows = versions.map(({ model, version }) => ({ path: '', next: rowFor(model, version) }));
      await new RowWriter(database, table, { isRowByRow: false }).write(rows);
    },
  };
}
