import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import type { Table } from '../mapping/table.js';
import { readByKeys, type Finding } from './read-records.js';
import { conditionsSql } from './sql-query.js';

// A statement costs a server more than all the checks of a save. So the requests that arrive in one turn of the event
// loop, or while the first of them waits for a connection, read their rows with one statement. Nobody waits for others.

const MOST_KEYS = 50;

/** The reads that wait for the same statement. */
interface Gathering {
  knex: object;
  keys: unknown[];
  rows: Promise<(Plain | undefined)[]>;
}

/** By table, and then by the conditions that its rows must meet. */
const gatherings = new WeakMap<Table, Map<string, Gathering>>();

function gatheringFor(database: Database, table: Table, finding: Finding): Gathering {
  if (!gatherings.has(table)) gatherings.set(table, new Map());
  const open = gatherings.get(table)!;
  const id = JSON.stringify(conditionsSql(table, finding.conditions ?? []));
  const known = open.get(id);
  if (known?.knex === database.knex && known.keys.length < MOST_KEYS) return known;
  const keys: unknown[] = [];
  const close = () => {
    if (open.get(id)?.keys === keys) open.delete(id);
  };
  const read = (held: Database) => {
    close();
    return readByKeys(held, table, keys, finding);
  };
  const rows = nextTurn()
    .then(() => database.onOneConnection(read))
    .finally(close);
  const gathering = { knex: database.knex, keys, rows };
  open.set(id, gathering);
  return gathering;
}

/**
 * Reads a row by its key, with no lock. The statement has the deadline and the budget of the first that asked, and may
 * fail because of another's row. So wherever it fails and was shared, this row is read again by itself.
 */
export async function readTogether(
  database: Database,
  table: Table,
  key: unknown,
  findingOf: () => Finding,
): Promise<Plain | undefined> {
  const { keys, rows } = gatheringFor(database, table, findingOf());
  const at = keys.push(key) - 1;
  try {
    const row = (await rows)[at];
    return row && { ...row };
  } catch (error) {
    if (keys.length === 1) throw error;
    return (await readByKeys(database, table, [key], findingOf()))[0];
  }
}
