import { createHash } from 'node:crypto';
import type { Model } from '../../model/field.js';
import { isDetail } from '../../store/keys.js';
import { rowFinder, rowsOf, type Plain } from '../../store/snapshot.js';
import { isUnavailable, type Database } from '../connection/database.js';
import { ensureSchema } from '../schema/ensure-schema.js';
import { RequestEntry } from '../schema/own-tables.js';

const KEPT_MS = 7 * 24 * 3600 * 1000;
const SWEEP_MS = 3600 * 1000;
const KEPT_IN_MEMORY = 10_000;

/** The keys of a record and of its details, in order. Nothing else of it is kept in the log. */
function keysOf(model: Model, plain: Plain): Plain {
  const lists = model.fields
    .filter(isDetail)
    .map(({ name, model: inner }) => [name, rowsOf(plain[name]).map((row) => keysOf(inner!, row))]);
  return Object.fromEntries([...model.keys.map(({ name }) => [name, plain[name]]), ...lists]) as Plain;
}

/** Puts a record's rows in the order in which they were first answered, by which a client knows its new ones. */
export function inOrderOf(model: Model, keys: Plain, plain: Plain): Plain {
  for (const { name, model: inner } of model.fields.filter(isDetail)) {
    const find = rowFinder(inner!, plain[name], true);
    const known = rowsOf(keys[name]).flatMap((key) =>
      find(key) ? [inOrderOf(inner!, key, find(key)!)] : [],
    );
    plain[name] = [...new Set([...known, ...rowsOf(plain[name])])];
  }
  return plain;
}

/**
 * Makes a write happen once, however often its request is sent. The entry is written in the same transaction
 * as the data, so it holds across servers and crashes.
 */
export class RequestLog {
  readonly #database: Database;
  #hasTable: Promise<boolean> | undefined;
  #swept = 0;
  /** For a database that may not be given a table. It holds for one process only. */
  readonly #memory = new Map<string, Promise<Plain[]>>();

  constructor(database: Database, place: 'table' | 'memory') {
    this.#database = database;
    if (place === 'memory') this.#hasTable = Promise.resolve(false);
  }

  #prepare(): Promise<boolean> {
    return (this.#hasTable ??= ensureSchema(this.#database.knex, [RequestEntry]).then(
      () => true,
      (error: unknown) => {
        if (isUnavailable(error)) {
          this.#hasTable = undefined;
          throw error;
        }
        console.warn(
          'formbinding could not create formbinding_requests, so retries are recognised by this process only.',
          error,
        );
        return false;
      },
    ));
  }

  /**
   * Runs `save`, which must call its argument within its transaction. For a request that was saved before, it
   * calls `replay` with the keys of that time instead.
   */
  async once(
    model: Model,
    parts: (string | Uint8Array)[],
    save: (finish?: (database: Database, results: Plain[]) => Promise<void>) => Promise<Plain[]>,
    replay: (keys: Plain[]) => Promise<Plain[]>,
  ): Promise<Plain[]> {
    const id = parts
      .reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256'))
      .digest('hex');
    const allKeys = (results: Plain[]) => results.map((plain) => keysOf(model, plain));
    if (!(await this.#prepare())) {
      const earlier = this.#memory.get(id);
      if (earlier) return replay(await earlier);
      const saving = save();
      const keys = saving.then(allKeys);
      keys.catch(() => this.#memory.delete(id));
      if (this.#memory.set(id, keys).size > KEPT_IN_MEMORY)
        this.#memory.delete(this.#memory.keys().next().value!);
      return saving;
    }
    await this.#sweep();
    try {
      return await save(async (database, results) => {
        await database.run([
          'insert into formbinding_requests (id, result, created) values (?, ?, ?)',
          id,
          JSON.stringify(allKeys(results)),
          `${Date.now()}`,
        ]);
      });
    } catch (error) {
      // A repeat fails on the entry or, before that, on the data that the first request wrote.
      const [entry] = isUnavailable(error)
        ? []
        : await this.#database.ask('select result from formbinding_requests where id = ?', id);
      if (!entry) throw error;
      return replay(JSON.parse(`${entry.result}`) as Plain[]);
    }
  }

  async #sweep(): Promise<void> {
    if (Date.now() - this.#swept < SWEEP_MS) return;
    this.#swept = Date.now();
    await this.#database.retrying(() =>
      this.#database.run([`delete from formbinding_requests where created < ${this.#swept - KEPT_MS}`]),
    );
  }
}
