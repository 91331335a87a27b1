import type { Model } from '../../model/field.js';
import { stringifyExactly } from '../../model/values/exact-json.js';
import { StoreError, type ConflictError, type ValidationError } from '../errors.js';
import { storeChosenFiles } from '../files/chosen-files.js';
import { hasAttachments } from '../files/placed-files.js';
import { keyPath } from '../keys.js';
import { acceptSaved, planSave, type PlannedWrite } from '../save-plan.js';
import type { Plain } from '../snapshot.js';
import { inTurn, trackingOf } from '../tracking.js';
import { uploadOnce } from './http-files.js';
import { httpRequest, randomKey, type HttpOptions, type HttpReply } from './http-request.js';
import { fromWire, toWire } from './wire.js';

/** Any server may answer for a record, so all that came over HTTP count as from one place. */
export const ORIGIN = 'http';

/** What a refusal's body may say. `notAllowed` is a verdict on the data, where any other 403 is one on the sender. */
export interface Problem extends Partial<Pick<ConflictError, 'issues' | 'paths' | 'stored' | 'index'>> {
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

/** Where saves go. */
interface Server {
  url: string;
  options: HttpOptions;
  /** Throws the error that a refusal stands for. */
  checkReply(reply: HttpReply): void;
}

/** Sends the saves of an `HttpStore`, so that each is stored once even if its reply is lost. */
export class HttpSaves<T extends object> {
  readonly #model: Model;
  readonly #server: Server;

  constructor(model: Model, server: Server) {
    this.#model = model;
    this.#server = server;
  }

  save(records: T[], { isBatch }: { isBatch: boolean }): Promise<void> {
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
          uploadOnce(this.#server.url, this.#server.options, chosen, record),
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
      reply = await httpRequest(this.#server.url + path, this.#server.options, init);
      this.#server.checkReply(reply);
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
}
