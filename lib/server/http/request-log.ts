import { createHash } from 'node:crypto';
import type { Model } from '../../model/field.js';
import { comparisonsIn } from '../../store/conditions.js';
import { isDetail } from '../../store/keys.js';
import { rowsOf, type Plain } from '../../store/snapshot.js';
import type { User } from '../../store/user.js';
import { isUnavailable } from '../connection/availability.js';
import type { Database } from '../connection/database.js';
import type { Table } from '../repository/mapping/table.js';
import { Budget } from '../repository/reading/fetch-rows.js';
import { readByKeys } from '../repository/reading/read-records.js';
import { inOrderOf } from '../repository/writing/read-back.js';
import { inTurnForRows } from '../repository/writing/row-turns.js';
import type { WriteOptions } from '../repository/writing/save-records.js';
import type { Access } from './access/access.js';
import { LogTable, MemoryLog, type LogPlace } from './log-places.js';

/** A write that came with an Idempotency-Key. */
export interface LoggedWrite {
  database: Database;
  table: Table;
  access: Access;
  /** What a repeat has in common with it: the key, the path and the body. */
  parts: (string | Uint8Array)[];
  readSize: number;
  user?: User;
  /** The application's code runs in the write, and should not for a repeat. */
  hasHooks?: boolean;
}

/** Stops a write that the log already has. */
class Repeat extends Error {}

/** The keys of a record and of its details, in order. Nothing else of it is kept in the log. */
function keysOf(model: Model, plain: Plain): Plain {
  const keys: Plain = {};
  for (const field of model.fields) {
    const { name, model: inner } = field;
    if (field.key) keys[name] = plain[name];
    if (isDetail(field)) keys[name] = rowsOf(plain[name]).map((row) => keysOf(inner!, row));
  }
  return keys;
}

function hashOf(parts: LoggedWrite['parts']): string {
  return parts.reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256')).digest('hex');
}

/**
 * The single values that a request's limits tie its rows to, such as its tenant. The same body means another write
 * under other ones. Ranges and longer lists are left out, as they may change between a request and its repeat.
 */
function scopeOf(access: Access): string[] {
  const places = new Set([access]);
  for (const { fields } of places) for (const { inner } of fields) if (inner) places.add(inner);
  const conditions = [...places].flatMap(({ permits }) =>
    Object.values(permits).flatMap((permit) => permit?.conditions ?? []),
  );
  const ties = comparisonsIn(conditions).filter(
    ({ operator, value }) => operator === 'eq' || (operator === 'in' && [value].flat().length === 1),
  );
  return [...new Set(ties.map(({ path, value }) => JSON.stringify([path, value])))].sort();
}

/** The records that an entry stands for, as they are now. Of one that has been deleted, the keys are left. */
async function replay({ database, table, access, readSize }: LoggedWrite, entry: Plain[]) {
  const found = await readByKeys(database, table, entry, { budget: new Budget(readSize) });
  const permits = Object.values(access.permits);
  const isWithinLimits = (record: Plain) => permits.some((permit) => permit?.matches(record));
  return {
    records: entry.map((keys, at) => (found[at] ? inOrderOf(table.model, keys, { ...found[at] }) : keys)),
    isOwn: found.every((record) => !record || isWithinLimits(record)),
  };
}

/** Makes a write happen once, however often its request is sent. */
export class RequestLog {
  /** By the origin of the table that is written, since each request may have another database. */
  readonly #tables: WeakMap<object, LogTable> | undefined;

  constructor(place: 'table' | 'memory') {
    this.#tables = place === 'table' ? new WeakMap() : undefined;
  }

  /** Runs `save`, which must take the steps that it is given. A request that was saved before gets those records instead. */
  async once(write: LoggedWrite, save: (steps: WriteOptions) => Promise<Plain[]>): Promise<Plain[]> {
    const { database, table, access, parts, user } = write;
    const scope = [...scopeOf(access), ...(user ? [`user ${user.id}`] : [])];
    const logTable = this.#tableFor(table);
    const id = hashOf([...parts, ...scope]);
    const memory = MemoryLog.of(table.origin);
    if (!(await logTable?.isUsable(database)) || memory.has(id))
      return inTurnForRows(memory, [id], () => this.#logged(write, id, memory, save));
    // An entry of format 1 has no scope in its id, so it counts only if its rows are within this request's limits.
    const unscoped = scope.length ? await logTable!.find(database, hashOf(parts)) : undefined;
    const earlier = unscoped && (await replay(write, unscoped));
    return earlier?.isOwn ? earlier.records : this.#logged(write, id, logTable!, save);
  }

  #tableFor({ origin }: Table): LogTable | undefined {
    if (!this.#tables?.has(origin)) this.#tables?.set(origin, new LogTable());
    return this.#tables?.get(origin);
  }

  async #logged(
    write: LoggedWrite,
    id: string,
    place: LogPlace,
    save: (steps: WriteOptions) => Promise<Plain[]>,
  ) {
    const { database, table } = write;
    // Mostly the entry goes in last, and if it is there already, that takes back the whole write.
    const mustLookFirst = !place.isTransactional || table.family.some(({ info }) => !info.isTransactional);
    const entryOf = (records: Plain[]) => records.map((record) => keysOf(table.model, record));
    let isAdded = false;
    try {
      if (write.hasHooks && (await place.find(database, id))) throw new Repeat();
      return await save({
        unlocked: place.rowOf && { rowAlongWith: (records) => place.rowOf!(id, entryOf(records)) },
        async beforeWriting(inner) {
          if (mustLookFirst && !isAdded && (await place.find(inner, id))) throw new Repeat();
        },
        async afterWriting(inner, records) {
          isAdded = await place.add(inner, id, entryOf(records));
          if (!isAdded) throw new Repeat();
        },
      });
    } catch (error) {
      if (isAdded) place.remove?.(id);
      // A repeat fails on the entry or, before that, on the data that the first request wrote.
      const entry = isUnavailable(error) ? undefined : await place.find(database, id);
      if (!entry) throw error;
      const { records, isOwn } = await replay(write, entry);
      // Somebody else's request gets the refusal that it has earned, and not the first one's keys.
      if (isOwn || error instanceof Repeat) return records;
      throw error;
    }
  }
}
