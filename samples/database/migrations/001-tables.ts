import { ensureSchema } from 'formbinding/server';
import type { Knex } from 'knex';
import { models } from '../../models.js';

const CHILDREN_FIRST = [
  'letter_orders',
  'order_lines',
  'orders',
  'customers',
  'products',
  'states',
  'organisations',
  'formbinding_seeds',
];

export async function up(knex: Knex): Promise<void> {
  await ensureSchema(knex, models);
}

export async function down(knex: Knex): Promise<void> {
  for (const table of CHILDREN_FIRST) await knex.schema.dropTableIfExists(table);
}
