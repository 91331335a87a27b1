import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureSchema } from 'formbinding/server';
import { attachmentModels, attachmentTables } from '../../store/attachment-contract.js';
import { useDatabase } from '../../support/databases.js';

/** A database with dossiers, and a folder. Both are empty at the start of each spec. */
export function useFiles(kind, { models = [], tables = [] } = {}) {
  const database = useDatabase(kind);
  const kit = {
    knex: undefined,
    folder: undefined,
    states: async () => (await kit.knex('formbinding_files').pluck('state')).sort(),
    chunks: async () => (await kit.knex('formbinding_file_chunks').pluck('part')).length,
    inFolder: () =>
      existsSync(kit.folder)
        ? readdirSync(kit.folder, { recursive: true }).filter((name) => name.length > 2)
        : [],
  };
  before(async () => {
    kit.knex = database.knex;
    await ensureSchema(kit.knex, [...attachmentModels, ...models]);
  });
  beforeEach(async () => {
    kit.folder = mkdtempSync(join(tmpdir(), 'formbinding-'));
    for (const table of [...attachmentTables, ...tables, 'formbinding_files', 'formbinding_file_chunks'])
      await kit.knex(table).delete();
  });
  afterEach(() => rmSync(kit.folder, { recursive: true }));
  return kit;
}
