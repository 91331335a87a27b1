import { describe } from '../model/declare/describe.js';
import type { LookupPage, LookupQuery, Model, ModelClass } from '../model/field.js';
import { ConflictError, StoreError, ValidationError } from './errors.js';
import { httpRequest, statusError, type HttpOptions, type HttpReply } from './http-request.js';
import { keyParts, keyPath } from './keys.js';
import type { Plain } from './snapshot.js';
import type { Key, Query, Store } from './store.js';
import { inTurn, loaded, planSave, setTracking, storedKey, trackingOf } from './tracking.js';
import { fromWire, toWire } from './wire.js';

/** Any server may answer for a record, so all that came over HTTP count as from one place. */
const ORIGIN = 'http';

function queryString(query: object = {}): string {
  const exact = (name: string, value: unknown) => {
    // JSON would drop it, and the query would then match more than was meant.
    if (value === undefined) throw new StoreError(400, `The condition on ${name} is undefined.`);
    return typeof value === 'bigint' ? `${value}` : value;
  };
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  return `?${new URLSearchParams(given.map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value, exact) : `${value}`]))}`;
}

/**
 * The records that `createHandler` serves at a URL.
 * @example
 * const customers = new HttpStore(Customer, '/api/customers', { headers: { authorization } });
 */
export class HttpStore<T extends object> implements Store<T> {
  readonly #model: Model;
  readonly #request: (path: string, init?: RequestInit) => Promise<HttpReply>;

  constructor(
    readonly Model: ModelClass<T>,
    url: string | URL,
    options: HttpOptions = {},
  ) {
    this.#model = describe(Model);
    this.#request = (path, init) => httpRequest(`${url}`.replace(/\/$/, '') + path, options, init);
  }

  async get(key: Key): Promise<T | undefined> {
    const { body, status } = await this.#send(keyPath(keyParts(this.#model, key)), {}, 404);
    return status === 404 ? undefined : this.#load(body);
  }

  /** The server limits a page's size, so a longer result takes several requests. */
  async find(query: Query<T> = {}): Promise<T[]> {
    const { limit = Infinity, offset = 0 } = query;
    const records: T[] = [];
    for (;;) {
      const { body, headers } = await this.#send(queryString({ ...query, offset: offset + records.length }));
      for (const json of body as Plain[]) records.push(this.#load(json));
      if (records.length >= limit || !headers.get('link')?.includes('"next"')) return records;
    }
  }

  async count({ where, search }: Query<T> = {}): Promise<number> {
    return (await this.#send(`/$count${queryString({ where, search })}`)).body as number;
  }

  async lookup(path: string, query?: LookupQuery): Promise<LookupPage> {
    return (await this.#send(`/$lookup${queryString({ ...query, path })}`)).body as LookupPage;
  }

  async save(record: T): Promise<T> {
    await this.#save([record]);
    return record;
  }

  async saveAll(records: T[]): Promise<T[]> {
    await this.#save(records, true);
    return records;
  }

  delete(record: T): Promise<void> {
    return inTurn([record], async () => {
      const name = this.#model.fields.find(({ version }) => version)?.name;
      const version = name && trackingOf(record).baseline?.[name];
      await this.#send(
        keyPath(storedKey(this.#model, record)) + queryString({ version }),
        { method: 'DELETE' },
        404,
      );
      setTracking(record, {});
    });
  }

  #save(records: T[], isBatch?: boolean): Promise<void> {
    const model = this.#model;
    return inTurn(records, async () => {
      // A save whose reply was lost may have been stored. It goes again under its own key, which the server
      // recognises, and only then does what changed since follow.
      for (const tracking of records.map(trackingOf)) {
        if (tracking.unfinished)
          await tracking
            .unfinished(records)
            .catch((error: Error) => tracking.unfinished && Promise.reject(error));
      }
      const { writes, indexes, accept } = planSave(model, records, ORIGIN);
      if (!writes.length) return;
      const bodies = writes.map(({ key, values, was }) => ({
        ...toWire(model, values),
        $was: was && toWire(model, was),
        $key: isBatch ? key : undefined,
      }));
      // A batch keeps a place for each record, so that the server's issues have the caller's indexes.
      const batch: unknown[] = [];
      indexes.forEach((index, at) => (batch[index] = bodies[at]));
      const key = !isBatch && writes[0]!.key;
      const init = {
        method: key ? 'PATCH' : 'POST',
        body: JSON.stringify(isBatch ? batch : bodies[0]),
        headers: { 'idempotency-key': crypto.getRandomValues(new Uint32Array(4)).join('-') },
      };
      const remember = (again?: typeof attempt) =>
        records.forEach((record) => (trackingOf(record).unfinished = again));
      const attempt = async (targets: object[]) => {
        try {
          const { body } = await this.#send(key ? keyPath(key) : '', init);
          remember();
          accept(
            ([body].flat() as Plain[])
              .filter(Boolean)
              .map((json) => fromWire(model, json, { isReply: true })),
            targets,
          );
        } catch (error) {
          // Only the handler's own verdict on the data says that nothing was stored.
          remember(
            error instanceof StoreError && ![400, 403, 413].includes(error.status) ? attempt : undefined,
          );
          throw error;
        }
      };
      await attempt(records);
    });
  }

  #load(json: unknown): T {
    return loaded(this.#model, fromWire(this.#model, json as Plain, { isReply: true }), ORIGIN);
  }

  /** `expected` is a status that is an answer and no failure, as long as it speaks of the record. */
  async #send(path: string, init?: RequestInit, expected?: number): Promise<HttpReply> {
    const reply = await this.#request(path, init);
    const { issues, paths, stored, index, code } = (reply.body ?? {}) as Problem;
    if (reply.status < 300 || (reply.status === expected && code !== 'noRoute')) return reply;
    if (issues && reply.status === 422) throw new ValidationError(issues);
    if (paths) throw new ConflictError(stored && this.#load(stored), paths, index);
    throw statusError(reply.status, reply.body);
  }
}

type Problem = Partial<Pick<ConflictError, 'issues' | 'paths' | 'stored' | 'index'> & { code: string }>;
