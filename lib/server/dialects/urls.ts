import type { Knex } from 'knex';

/** How long a server may take to let a connection in. */
export const CONNECT_MS = 10_000;

/** How a database is reached by a URL. */
export interface Urls {
  /** What its URLs start with, in lower case. `''` stands for a bare path. */
  schemes: string[];
  /** How a message tells someone to name such a database. */
  example: string;
  config(url: string): Knex.Config;
  /** The file that a URL stands for, where the database is one. */
  fileOf?(url: string): string;
  /** The package to install, where the library does not bring the driver along. */
  driver?: string;
  /** Fails unless the database can be read. Default `select 1`. */
  probe?: string;
}

export function schemeOf(url: string): string {
  return /^([a-z][a-z\d+:]+):\/\//i.exec(url)?.[1]?.toLowerCase() ?? '';
}
