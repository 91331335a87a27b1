import type { Knex } from 'knex';
import type { Dialect } from './dialect.js';
import { mysql, mysql2 } from './mysql/dialect.js';
import { postgres } from './postgres/dialect.js';
import { sqlite } from './sqlite/dialect.js';
import { schemeOf } from './urls.js';

/** By the name of Knex's driver, or else of its dialect. */
const DIALECTS: Record<string, Dialect> = {
  mysql2,
  mysql,
  mariadb: mysql,
  postgresql: postgres,
  sqlite3: sqlite,
};

function listOfEach(words: (dialect: Dialect) => string): string {
  const distinct = [...new Set(Object.values(DIALECTS).map(words))];
  return `${distinct.slice(0, -1).join(', ')}, or ${distinct.at(-1)}`;
}

/** For messages: the ways to name a database. */
export const URL_EXAMPLES = listOfEach(({ urls }) => urls.example);

export function dialectForUrl(url: string): Dialect | undefined {
  return Object.values(DIALECTS).find(({ urls }) => urls.schemes.includes(schemeOf(url)));
}

/** Whether some database means by an error's code that it cannot be reached just now. */
export function isUnavailableCode(code: string): boolean {
  return Object.values(DIALECTS).some(({ unavailableCodes }) => unavailableCodes.test(code));
}

export function dialectOf(knex: Knex): Dialect {
  const { dialect: name, driverName } = (knex?.client ?? {}) as { dialect?: string; driverName?: string };
  if (!name) throw new Error('A Knex instance or transaction is needed here. Make one with connect(url).');
  const dialect = DIALECTS[driverName ?? name] ?? DIALECTS[name];
  if (dialect) return dialect;
  throw new Error(`Knex's ${name} client is not supported. Use ${listOfEach(({ title }) => title)}.`);
}
