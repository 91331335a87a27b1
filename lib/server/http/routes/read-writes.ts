import { isRecord } from '../../../model/observe/observe.js';
import { ValidationError } from '../../../store/errors.js';
import { inBatch } from '../../../store/resolve-write.js';
import type { Write } from '../../../store/save-plan.js';
import { snapshot, type Plain } from '../../../store/snapshot.js';
import { fromWire } from '../../../store/http/wire.js';
import type { PostedFiles } from '../files/posted-files.js';
import { PostBinder } from '../forms/bind-posted.js';
import { parseForm, type Posted } from '../forms/parse-form.js';
import { isStreamed } from '../forms/stream-form.js';
import { countRowsIn, decodeBody, parseJson, readBody, weightOf, within } from '../limits.js';
import { Problem } from '../problem.js';
import type { Call } from './call.js';

/** What a request asks to be written. */
export interface Writes {
  body: Uint8Array;
  /** A batch may have gaps, which keep the places of records that have not changed. */
  writes: (Write | undefined)[];
  isBatch: boolean;
}

const JSON_TYPE = /^application\/([\w.-]+\+)?json\b/i;

function writeOf({ model }: Call, json: unknown, key?: unknown): Write {
  if (!isRecord(json) || (json.$was !== undefined && !isRecord(json.$was)))
    throw new Problem(400, 'A record must be a JSON object, and so must its $was.');
  const isKey = Array.isArray(key) && key.length === model.keys.length && !key.some(Array.isArray);
  if (key !== undefined && !isKey) throw new Problem(400, `$key must be a list of ${model.keys.length}.`);
  return {
    key: key as unknown[] | undefined,
    values: fromWire(model, json),
    was: json.$was && fromWire(model, json.$was),
  };
}

function batchOf(call: Call, items: unknown[]): (Write | undefined)[] {
  return items.map((item, index) => {
    try {
      return item === null ? undefined : writeOf(call, item, (item as Plain).$key);
    } catch (error) {
      throw inBatch(error, index);
    }
  });
}

function checkRowCount({ model, limits }: Call, writes: (Write | undefined)[]): void {
  let count = 0;
  for (const write of writes) {
    if (write)
      count += weightOf(model) + Math.max(countRowsIn(model, write.values), countRowsIn(model, write.was));
  }
  within(limits, 'rows', count, 'The number of rows');
}

/** The writes in a JSON body. With no `key`, a list is a batch, in which an item with `$key` is an update. */
export async function readJsonWrites(call: Call, key?: unknown[]): Promise<Writes> {
  const { request, limits } = call;
  if (!JSON_TYPE.test(request.headers.get('content-type') ?? ''))
    throw new Problem(415, 'Send the record as application/json.');
  const body = await readBody(request, limits);
  const json = parseJson(decodeBody(body), limits, 'The body');
  const isBatch = !key && Array.isArray(json);
  const writes = isBatch ? batchOf(call, json) : [writeOf(call, json, key)];
  checkRowCount(call, writes);
  return { body, writes, isBatch };
}

async function readPost(call: Call, files: PostedFiles): Promise<{ posted: Posted; body: Uint8Array }> {
  const { request, limits, model } = call;
  if (isStreamed(request, model)) {
    const posted = await files.read();
    return { posted, body: files.fingerprintOf(posted) };
  }
  const body = await readBody(request, limits);
  return { posted: await parseForm(request, body, limits), body };
}

/** The new record in a posted form. It passes class-transformer's decorators as JSON does. */
export async function readPostedWrite(call: Call, files: PostedFiles): Promise<Writes> {
  const { limits, model } = call;
  const { posted, body } = await readPost(call, files);
  const record = new model.Class() as Plain;
  const binder = new PostBinder(model, posted, limits);
  binder.bind(model, record);
  if (binder.issues.length) throw new ValidationError(binder.issues);
  return {
    body,
    writes: [{ values: fromWire(model, await files.placeIn(snapshot(model, record)), { ownNames: true }) }],
    isBatch: false,
  };
}
