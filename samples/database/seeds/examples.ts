import { ensureSchema } from 'formbinding/server';
import type { Knex } from 'knex';
import { allModels, seeds } from '../seed-data.js';

export async function seed(knex: Knex): Promise<void> {
  await ensureSchema(knex, allModels, { seeds });
}
