import { defineModel } from '../../model/declare/decorators.js';

// The library's own tables. They are models like any other, so `ensureSchema` makes them in every dialect.

/** The seeds that have run. */
export const SeedEntry = defineModel(
  'SeedEntry',
  { name: { type: 'string', key: true } },
  { table: 'formbinding_seeds' },
);

/** The writes that came over HTTP with an Idempotency-Key, and the keys of the rows that each one left. */
export const RequestEntry = defineModel(
  'RequestEntry',
  { id: { type: 'string', key: true }, result: { type: 'text' }, created: { type: 'bigint', index: true } },
  { table: 'formbinding_requests' },
);

/** The versions of the records whose models have `history`. */
export const HistoryRow = defineModel(
  'HistoryRow',
  {
    id: { type: 'bigint', key: true },
    tableName: { type: 'string', column: 'table_name', index: true },
    recordKey: { type: 'text', column: 'record_key' },
    subject: { type: 'string', index: true },
    at: { type: 'datetime', column: 'changed_at' },
    user: { type: 'text', column: 'user_id' },
    action: { type: 'string' },
    state: { type: 'text' },
    previous: { type: 'text' },
  },
  { table: 'formbinding_history' },
);

/** Whether a table is bookkeeping, the library's or Knex's, and no user's data. */
export function isBookkeeping(table: string): boolean {
  return /^(formbinding_(seeds|requests|history|files|file_chunks)|knex_migrations(_lock)?)$/.test(table);
}
