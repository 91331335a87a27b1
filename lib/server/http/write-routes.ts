import { isRecord } from '../../model/observe/observe.js';
import { ConflictError, ValidationError } from '../../store/errors.js';
import { keyPath, keyParts } from '../../store/keys.js';
import { checkVersion } from '../../store/resolve-write.js';
import { snapshot, type Plain } from '../../store/snapshot.js';
import { trackingOf, type Write } from '../../store/tracking.js';
import { fromWire } from '../../store/wire.js';
import type { Issue } from '../../validation/issue.js';
import { deleteRecord, readByKey, saveRecords, type Job } from '../repository/writing/save-records.js';
import { tableOf } from '../repository/mapping/table.js';
import { isHidden, type Access, type Action } from './access.js';
import { notFound, present, type Call } from './call.js';
import { guardOf, review } from './enforce.js';
import { decodeBody, parseJson, readBody } from './limits.js';
import { json, Problem } from './problem.js';
import { PostBinder } from './forms/bind-posted.js';
import { isFormPost, parseForm } from './forms/parse-form.js';
import { inOrderOf } from './request-log.js';

function writeOf({ model }: Call, body: unknown, key?: unknown): Write {
  if (!isRecord(body) || (body.$was !== undefined && !isRecord(body.$was)))
    throw new Problem(400, 'A record must be a JSON object, and so must its $was.');
  if (key !== undefined && (!Array.isArray(key) || key.length !== model.keys.length))
    throw new Problem(400, `$key must be a list of ${model.keys.length}.`);
  return { key, values: fromWire(model, body), was: body.$was && fromWire(model, body.$was) };
}

/** Tells a client of a failed write no more than it may see. */
function explain(call: Call, access: Access, error: unknown): unknown {
  const isSecret = (path: string) => isHidden(access, path.replace(/^\[\d+\]\./, ''));
  if (error instanceof ValidationError) {
    const vague: Issue = { path: '', code: 'invalid', message: 'A field that you cannot see is not valid.' };
    const issues = error.issues.map((issue) => (isSecret(issue.path) ? vague : issue));
    return new Problem(422, issues.map(({ message }) => message).join(' '), { issues });
  }
  if (!(error instanceof ConflictError)) return error;
  const { stored, paths, index } = error as ConflictError;
  const members = {
    index,
    paths: paths.filter((path) => !isSecret(path)),
    stored: stored && present(call, access, trackingOf(stored).baseline!),
  };
  return new Problem(
    stored ? 409 : 404,
    stored ? 'Someone else has changed this record.' : 'There is no such record.',
    members,
  );
}

async function save(
  call: Call,
  body: Uint8Array,
  writes: (Write | undefined)[],
  isBatch: boolean,
): Promise<(Plain | null)[]> {
  const { gate, model, database, request, url, options } = call;
  const actions = new Set(
    writes.flatMap((write): Action[] => (write ? [write.key ? 'update' : 'create'] : [])),
  );
  const access = await gate.open(model, [...actions]);
  const table = await tableOf(database, model);
  const guard = guardOf(access, table);
  const jobs = writes.flatMap((write, index): Job[] => {
    const context = { origin: undefined, guard, groups: options.groups, index: isBatch ? index : undefined };
    return write ? [{ write, context, conditions: access.permits.update?.conditions }] : [];
  });
  const run = (finish?: Parameters<typeof saveRecords>[3]) => saveRecords(database, table, jobs, finish);
  const replay = async (keys: Plain[]) => {
    const records: Plain[] = [];
    for (const key of keys)
      records.push(inOrderOf(model, key, (await readByKey(database, table, key)) ?? key));
    return records;
  };
  const id = request.headers.get('idempotency-key');
  try {
    const results = await (id ? call.log.once(model, [id, url.pathname, body], run, replay) : run());
    return writes.map((write) => (write ? present(call, access, results.shift()!) : null));
  } catch (error) {
    throw explain(call, access, error);
  }
}

async function readJson({ request, limits }: Call): Promise<[Uint8Array, unknown]> {
  if (!/^application\/([\w.-]+\+)?json\b/i.test(request.headers.get('content-type') ?? ''))
    throw new Problem(415, 'Send the record as application/json.');
  const bytes = await readBody(request, limits);
  return [bytes, parseJson(decodeBody(bytes), limits, 'The body')];
}

async function readPosted(call: Call): Promise<[Uint8Array, Write]> {
  const { request, limits, model, gate } = call;
  const access = await gate.open(model, ['create']);
  const bytes = await readBody(request, limits);
  const [record, binder] = [
    new model.Class(),
    new PostBinder(model, await parseForm(request, bytes, limits), limits),
  ];
  binder.bind(model, record as Plain);
  if (binder.issues.length) throw explain(call, access, new ValidationError(binder.issues));
  return [bytes, { values: snapshot(model, record) }];
}

/** Adds a record, or saves a list of them in one transaction. In a list, one with `$key` is an update. */
export async function post(call: Call): Promise<Response> {
  const [bytes, body] = await (isFormPost(call.request) ? readPosted(call) : readJson(call));
  if (Array.isArray(body)) {
    return json(
      await save(
        call,
        bytes,
        body.map((item) => (item === null ? undefined : writeOf(call, item, (item as Plain).$key))),
        true,
      ),
    );
  }
  const [record] = await save(
    call,
    bytes,
    [isFormPost(call.request) ? (body as Write) : writeOf(call, body)],
    false,
  );
  const key = keyParts(call.model, fromWire(call.model, record!, { isReply: true }));
  return json(record, 201, { location: call.url.pathname.replace(/\/$/, '') + keyPath(key) });
}

export async function patch(call: Call): Promise<Response> {
  const [bytes, body] = await readJson(call);
  return json((await save(call, bytes, [writeOf(call, body, call.key)], false))[0]);
}

export async function remove(call: Call): Promise<Response> {
  const { gate, model, database, key, url } = call;
  const access = await gate.open(model, ['delete']);
  const version = model.fields.find((field) => field.version);
  const was = version && { [version.name]: url.searchParams.get('version') ?? undefined };
  const isFound = await deleteRecord(
    database,
    await tableOf(database, model),
    key,
    access.permits.delete!.conditions,
    (stored) => {
      checkVersion(model, stored, was, undefined);
      review(access, stored, undefined);
    },
  ).catch((error: unknown) => Promise.reject(explain(call, access, error)));
  return isFound ? new Response(null, { status: 204 }) : notFound();
}
