import { fileURLToPath } from 'node:url';
import { knexConfig } from 'formbinding/server';

const inSamples = (path: string) => fileURLToPath(new URL(`samples/${path}`, import.meta.url));

/** The samples' database: an embedded SQLite file, or whatever DATABASE_URL names. */
export default {
  ...knexConfig(process.env.DATABASE_URL || inSamples('data.sqlite')),
  migrations: { directory: inSamples('database/migrations'), extension: 'ts', loadExtensions: ['.ts'] },
  seeds: { directory: inSamples('database/seeds'), extension: 'ts', loadExtensions: ['.ts'] },
};
