import type { Knex } from 'knex';
import type { Dialect } from './dialect.js';
import { mysql, mysql2 } from './mysql/dialect.js';
import { postgres } from './postgres/dialect.js';
import { sqlite } from './sqlite/dialect.js';

/** By the name of Knex's driver, or else of its dialect. */
const DIALECTS: Record<string, Dialect> = {
  mysql2,
  mysql,
  mariadb: mysql,
  postgresql: postgres,
  sqlite3: sqlite,
};

export function dialectOf(knex: Knex): Dialect {
  const { dialect: name, driverName } = (knex?.client ?? {}) as { dialect?: string; driverName?: string };
  if (!name) throw new Error('A Knex instance or transaction is needed here. Make one with connect(url).');
  const dialect = DIALECTS[driverName ?? name] ?? DIALECTS[name];
  if (dialect) return dialect;
  throw new Error(`Knex's ${name} client is not supported. Use MySQL, MariaDB, PostgreSQL or SQLite.`);
}
