import type { Knex } from 'knex';
import type { SchemaFlags } from '../schema-choice.js';
import type { ServedTables } from './app/served-tables.js';

/** What `serve` was asked for. */
export interface ServeOptions extends SchemaFlags {
  db?: string;
  models?: string;
  form?: string;
  table?: string;
  host?: string;
  port?: string;
  token?: string;
  'read-only'?: boolean;
}

/** What is served: a page with its form, or a whole database. */
export interface Site {
  knex: Knex;
  /** The API and the list of tables as they are now. */
  current(): Promise<ServedTables>;
  /** Answers what is neither the API nor the database browser. */
  page?(request: Request): Promise<Response | undefined>;
  /** Answers a post that is not for the API, if it is the form's. */
  post?(request: Request): Promise<Response | undefined>;
}
