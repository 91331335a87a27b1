import type { Connection } from './dialect.js';
import type { Sql } from './sql.js';

/** A row to insert. `into` is the table with its columns in parentheses, and `values` has one for each. */
export interface NewRow {
  into: string;
  values: Sql;
}

/** An update of at most one row, and what is to be committed along with it. */
export interface LoneWrite {
  update: Sql;
  alongWith?: NewRow;
  /** Once the statement has taken so long, as by waiting for a lock, it must not commit any more. */
  milliseconds: number;
}

/** How a whole transaction is sent as one statement, for the tables whose `info` has `takesLoneCommit`. */
export interface LoneCommit {
  /** Whether the statement would be committed on a connection as it is now. */
  suits(connection: Connection): boolean;
  /** It commits everything, or else it fails: also if the update finds no row. It may leave a transaction to roll back. */
  statement(write: LoneWrite): Sql;
}
