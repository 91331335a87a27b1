import { describe } from '../../model/declare/describe.js';
import type { LookupPage, LookupQuery, Model, ModelClass } from '../../model/field.js';
import type { WriteAction } from '../changed-rows.js';
import type { HistoryEntry } from '../history/versions.js';
import { KnownPermissions, USER_HEADER } from '../permissions.js';
import type { ModelDescription } from './description.js';
import { readVersions } from './read-versions.js';
import { ConflictError, StoreError, ValidationError } from '../errors.js';
import { addressOf } from './address.js';
import { downloadFile, fileUrl } from './http-files.js';
import { hasNextPage, httpRequest, statusError, type HttpOptions, type HttpReply } from './http-request.js';
import { keyParts, keyPath, keyText } from '../keys.js';
import { readPages } from './read-pages.js';
import { HttpSaves, ORIGIN, type Problem } from './http-saves.js';
import type { Plain } from '../snapshot.js';
import type { GivenQuery, Key, Store, Totals, TotalValues } from '../store.js';
import { checkTotals, totalValues } from '../totals.js';
import { inTurn, loaded, setTracking, storedKey, trackingOf } from '../tracking.js';
import { fromWire } from './wire.js';

function queryString(query: object = {}): string {
  const exact = (name: string, value: unknown) => {
    // JSON would drop it, and the query would then match more than was meant.
    if (value === undefined) throw new StoreError(400, `The condition on ${name} is undefined.`);
    return typeof value === 'bigint' ? `${value}` : value;
  };
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  const textOf = (value: unknown) => (typeof value === 'object' ? JSON.stringify(value, exact) : `${value}`);
  return `?${new URLSearchParams(given.map(([name, value]) => [name, textOf(value)]))}`;
}

/**
 * The records that `createHandler` serves at a URL.
 * @example
 * const customers = new HttpStore(Customer, '/api/customers', { headers: { authorization } });
 */
export class HttpStore<T extends object> implements Store<T> {
  readonly #model: Model;
  readonly #url: string;
  readonly #options: HttpOptions;
  readonly #saves: HttpSaves<T>;
  readonly #permissions: KnownPermissions;
  /** The server's mark of the user whose permissions were fetched last, and that request. */
  #fetched: { user: string; done: Promise<void> } | undefined;

  constructor(
    readonly Model: ModelClass<T>,
    url: string | URL,
    options: HttpOptions = {},
  ) {
    this.#model = describe(Model);
    this.#url = `${url}`.replace(/\/$/, '');
    this.#options = options;
    const checkReply = (reply: HttpReply) => this.#checkReply(reply);
    this.#saves = new HttpSaves(this.#model, { url: this.#url, options, checkReply });
    this.#permissions = new KnownPermissions(this.#model);
    addressOf.set(this, { url: this.#url, options });
  }

  async get(key: Key): Promise<T | undefined> {
    const askedAt = Date.now();
    const { body, status } = await this.#send(keyPath(keyParts(this.#model, key)), {}, 404);
    if (status === 404) return undefined;
    const record = this.#load(body);
    trackingOf(record).askedAt = askedAt;
    return record;
  }

  /** The server limits a page's size, so a longer result takes several requests. */
  async find<const Given>(query: GivenQuery<T, Given> = {}): Promise<T[]> {
    const { limit = Infinity, offset = 0 } = query;
    const fetchPage = async (from: number) => {
      const { body, headers } = await this.#send(queryString({ ...query, offset: from }));
      return { rows: body as object[], hasMore: hasNextPage(headers) };
    };
    const rows = await readPages({ fetchPage, keyOf: (json) => keyText(this.#model, json), offset, limit });
    return rows.map((json) => this.#load(json));
  }

  async count<const Given>({ where, search, searchIn }: GivenQuery<T, Given> = {}): Promise<number> {
    return (await this.#send(`/$count${queryString({ where, search, searchIn })}`)).body as number;
  }

  async totals<Wanted extends Totals<T>, const Given = unknown>(
    { where, search, searchIn }: GivenQuery<T, Given> = {},
    wanted: Wanted,
  ): Promise<TotalValues<Wanted>> {
    const totals = checkTotals(this.#model, wanted);
    const { body } = await this.#send(`/$totals${queryString({ totals: wanted, where, search, searchIn })}`);
    return totalValues(totals, body as Plain) as TotalValues<Wanted>;
  }

  async lookup(path: string, query?: LookupQuery): Promise<LookupPage> {
    return (await this.#send(`/$lookup${queryString({ ...query, path })}`)).body as LookupPage;
  }

  async download(key: Key, path: string, id?: string): Promise<Blob> {
    return downloadFile(fileUrl(this.#url, keyParts(this.#model, key), path, id), this.#options);
  }

  /** A link cannot carry the headers of the options, nor go through their `fetch`. */
  downloadUrl(key: Key, path: string, id?: string): string | undefined {
    const { headers, fetch } = this.#options;
    return headers || fetch ? undefined : fileUrl(this.#url, keyParts(this.#model, key), path, id);
  }

  async history(key: Key): Promise<HistoryEntry<T>[]> {
    const query = { key: keyParts(this.#model, key) };
    const fetchPage = (offset: number) => this.#send(`/$history${queryString({ ...query, offset })}`);
    return (await readVersions<T>(this.#model, fetchPage)).reverse();
  }

  deleted(): Promise<HistoryEntry<T>[]> {
    return readVersions(this.#model, (offset) => this.#send(`/$deleted${queryString({ offset })}`));
  }

  async undelete(key: Key): Promise<T> {
    const path = `/$undelete${queryString({ key: keyParts(this.#model, key) })}`;
    return this.#load((await this.#send(path, { method: 'POST' })).body);
  }

  /** Whether the user may make a write: at all, to a stored record, or to its field at a path. True until permissions are known. */
  allows(action: WriteAction, record?: T, path?: string): boolean {
    return this.#permissions.allows(action, record, path);
  }

  /** Fetches what the user may write. Where the handler has `user`, the first read does that by itself. */
  async loadPermissions(): Promise<void> {
    const reply = await this.#request('/$model');
    this.#checkReply(reply);
    this.#permissions.set((reply.body as ModelDescription).permissions);
  }

  async save(record: T): Promise<T> {
    await this.#saves.save([record], { isBatch: false });
    return record;
  }

  async saveAll(records: T[]): Promise<T[]> {
    await this.#saves.save(records, { isBatch: true });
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

  #request(path: string, init?: RequestInit): Promise<HttpReply> {
    return httpRequest(this.#url + path, this.#options, init);
  }

  #load(json: unknown): T {
    return loaded(this.#model, fromWire(this.#model, json as Plain, { isReply: true }), ORIGIN);
  }

  /** `expected` is a status that is an answer and no failure, as long as it speaks of the record. */
  async #send(path: string, init?: RequestInit, expected?: number): Promise<HttpReply> {
    const reply = await this.#request(path, init);
    const isExpected = reply.status === expected && (Object(reply.body) as Problem).code !== 'noRoute';
    if (!isExpected) this.#checkReply(reply);
    await this.#followUser(reply.headers.get(USER_HEADER));
    return reply;
  }

  /** Permissions are only advice, so records are shown without them if they cannot be had. */
  #followUser(user: string | null): Promise<void> | undefined {
    if (user && user !== this.#fetched?.user) {
      const forget = () => {
        this.#fetched = undefined;
      };
      this.#fetched = { user, done: this.loadPermissions().catch(forget) };
    }
    return this.#fetched?.done;
  }

  #checkReply({ status, body }: HttpReply): void {
    if (status < 300) return;
    const { issues, paths, stored, index } = Object(body) as Problem;
    if (issues && status === 422) throw new ValidationError(issues);
    if (paths) throw new ConflictError(stored && this.#load(stored), paths, index);
    throw statusError(status, body);
  }
}
