import { ensureSchema } from 'formbinding/server';
import type { Knex } from 'knex';
import { allModels } from '../seed-data.js';

const CHILDREN_FIRST = [
  'invoice_tags',
  'invoice_lines',
  'invoices',
  'tags',
  'clients',
  'letter_orders',
  'order_lines',
  'orders',
  'customers',
  'products',
  'states',
  'organisations',
  'formbinding_file_chunks',
  'formbinding_files',
  'formbinding_history',
  'formbinding_seeds',
];

export async function up(knex: Knex): Promise<void> {
  await ensureSchema(knex, allModels);
}

export async function down(knex: Knex): Promise<void> {
  for (const table of CHILDREN_FIRST) await knex.schema.dropTableIfExists(table);
}
