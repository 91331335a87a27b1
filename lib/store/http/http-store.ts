import { describe } from '../../model/declare/describe.js';
import type { LookupPage, LookupQuery, Model, ModelClass } from '../../model/field.js';
import { stringifyExactly } from '../../model/values/exact-json.js';
import type { WriteAction } from '../changed-rows.js';
import type { HistoryEntry } from '../history/versions.js';
import { KnownPermissions, USER_HEADER } from '../permissions.js';
import type { ModelDescription } from './description.js';
import { readVersions } from './read-versions.js';
import { ConflictError, StoreError, ValidationError } from '../errors.js';
import { addressOf } from './address.js';
import { storeChosenFiles } from '../files/chosen-files.js';
import { hasAttachments } from '../files/placed-files.js';
import { downloadFile, fileUrl, uploadOnce } from './http-files.js';
import { httpRequest, randomKey, statusError, type HttpOptions, type HttpReply } from './http-request.js';
import { keyParts, keyPath, keyText } from '../keys.js';
import { readPages } from './read-pages.js';
import { acceptSaved, planSave, type PlannedWrite } from '../save-plan.js';
import type { Plain } from '../snapshot.js';
import type { Key, Query, Store, Totals, TotalValues } from '../store.js';
import { checkTotals, totalValues } from '../totals.js';
import { inTurn, loaded, setTracking, storedKey, trackingOf } from '../tracking.js';
import { fromWire, toWire } from './wire.js';

/** Any server may answer for a record, so all that came over HTTP count as from one place. */
const ORIGIN = 'http';

/** What a refusal's body may say. `notAllowed` is a verdict on the data, where any other 403 is one on the sender. */
interface Problem extends Partial<Pick<ConflictError, 'issues' | 'paths' | 'stored' | 'index'>> {
  code?: 'noRoute' | 'notAllowed';
}

/** A write as it is sent. It may have to be sent again, just as it was. */
interface WriteRequest {
  path: string;
  init: RequestInit;
  plan: PlannedWrite[];
}

/**
 * Whether a refusal shows that a request has stored nothing. One that turns the sender away shows that only of the
 * first time: the request may have been stored before their session ran out.
 */
function isVerdict({ status, body }: HttpReply, sending: 'first' | 'again'): boolean {
  const { code } = Object(body) as Problem;
  if (code === 'notAllowed' || status === 400 || status === 413) return true;
  return sending === 'first' && (status === 401 || status === 403);
}

function initOf(method: string, body: unknown): RequestInit {
  const headers = { 'idempotency-key': randomKey() };
  return { method, body: stringifyExactly(body), headers };
}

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
  async find(query: Query<T> = {}): Promise<T[]> {
    const { limit = Infinity, offset = 0 } = query;
    const fetchPage = async (from: number) => {
      const { body, headers } = await this.#send(queryString({ ...query, offset: from }));
      return { rows: body as object[], hasMore: !!headers.get('link')?.includes('"next"') };
    };
    const rows = await readPages({ fetchPage, keyOf: (json) => keyText(this.#model, json), offset, limit });
    return rows.map((json) => this.#load(json));
  }

  async count({ where, search, searchIn }: Query<T> = {}): Promise<number> {
    return (await this.#send(`/$count${queryString({ where, search, searchIn })}`)).body as number;
  }

  async totals<Wanted extends Totals<T>>(
    { where, search, searchIn }: Query<T> = {},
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
    await this.#save([record], { isBatch: false });
    return record;
  }

  async saveAll(records: T[]): Promise<T[]> {
    await this.#save(records, { isBatch: true });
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

  #save(records: T[], { isBatch }: { isBatch: boolean }): Promise<void> {
    return inTurn(records, async () => {
      // A save whose reply was lost may have been stored. It goes again under its own key, which the server
      // recognises, and only then does what changed since follow.
      for (const tracking of records.map(trackingOf)) {
        try {
          if (tracking.unfinished) await tracking.unfinished(records);
        } catch (error) {
          // If it was refused, the record as it is now gets its own chance.
          if (tracking.unfinished) throw error;
        }
      }
      const plan = planSave(this.#model, records, ORIGIN);
      if (!plan.length) return;
      if (hasAttachments(this.#model)) {
        await storeChosenFiles(this.#model, plan, { isBatch }, (chosen, record) =>
          uploadOnce(this.#url, this.#options, chosen, record),
        );
      }
      await this.#write(isBatch ? this.#batchRequest(plan) : this.#singleRequest(plan), 'first', records);
    });
  }

  #bodyOf({ write }: PlannedWrite): Plain {
    return { ...toWire(this.#model, write.values), $was: write.was && toWire(this.#model, write.was) };
  }

  #singleRequest(plan: PlannedWrite[]): WriteRequest {
    const { key } = plan[0]!.write;
    return {
      plan,
      path: key ? keyPath(key) : '',
      init: initOf(key ? 'PATCH' : 'POST', this.#bodyOf(plan[0]!)),
    };
  }

  /** A batch keeps a place for each record, so that the server's issues have the caller's indexes. */
  #batchRequest(plan: PlannedWrite[]): WriteRequest {
    const batch: Plain[] = [];
    for (const planned of plan) batch[planned.index] = { ...this.#bodyOf(planned), $key: planned.write.key };
    return { plan, path: '', init: initOf('POST', batch) };
  }

  /** `targets` are the records that are being saved now. An editor saves a fresh copy of its record each time. */
  async #write(request: WriteRequest, sending: 'first' | 'again', targets: object[]): Promise<void> {
    const { path, init, plan } = request;
    const remember = (unfinished?: (records: object[]) => Promise<void>) => {
      for (const { record } of plan) trackingOf(record).unfinished = unfinished;
    };
    const forgetUploads = () => {
      for (const { record } of plan) trackingOf(record).uploads = undefined;
    };
    let reply: HttpReply | undefined;
    try {
      reply = await this.#request(path, init);
      this.#checkReply(reply);
    } catch (error) {
      const isUnknown = error instanceof StoreError && !(reply && isVerdict(reply, sending));
      remember(isUnknown ? (records) => this.#write(request, 'again', records) : undefined);
      // An upload that has waited too long is swept.
      if ((error as ValidationError).issues?.some(({ code }) => code === 'fileGone')) forgetUploads();
      throw error;
    }
    remember(undefined);
    forgetUploads();
    const results = ([reply.body].flat() as Plain[]).filter(Boolean);
    const copies = new Map(targets.map((record) => [trackingOf(record), record]));
    results.forEach((json, at) => {
      const planned = plan[at]!;
      const record = copies.get(trackingOf(planned.record)) ?? planned.record;
      acceptSaved(
        this.#model,
        { ...planned, record },
        fromWire(this.#model, json, { isReply: true }),
        ORIGIN,
      );
    });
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
