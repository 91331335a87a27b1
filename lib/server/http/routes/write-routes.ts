import { ConflictError, ValidationError } from '../../../store/errors.js';
import { keyParts, keyPath } from '../../../store/keys.js';
import { checkVersion } from '../../../store/resolve-write.js';
import type { Plain } from '../../../store/snapshot.js';
import { trackingOf } from '../../../store/tracking.js';
import { authorOf } from '../../../store/user.js';
import { say } from '../../../validation/messages.js';
import { isUnavailable } from '../../connection/availability.js';
import { tableOf } from '../../repository/mapping/table-cache.js';
import type { Job } from '../../repository/writing/resolutions.js';
import { deleteRecord, saveRecords, type WriteOptions } from '../../repository/writing/save-records.js';
import { contextOf, stepsFor, type WriteSettings } from '../../repository/writing/steps.js';
import { isHiddenField, type Access } from '../access/access.js';
import type { Action } from '../access/grant.js';
import { guardOf, vagueIssue } from '../access/guard.js';
import { ReferenceCheck } from '../access/references.js';
import { demand, review } from '../access/review.js';
import { PostedFiles } from '../files/posted-files.js';
import { isFormPost } from '../forms/parse-form.js';
import { json, notFound, Problem } from '../problem.js';
import type { Reply } from '../reply.js';
import { demandKnownKey, reply, type Call } from './call.js';
import { readJsonWrites, readPostedWrite, type Writes } from './read-writes.js';

/** Of one refusal. More would help nobody, and each takes room. */
const MOST_ISSUES = 1000;

/** Tells a client of a failed write no more than it may see. */
export function explain(call: Call, access: Access, error: unknown): unknown {
  if (error instanceof ValidationError) {
    const issues = error.issues
      .slice(0, MOST_ISSUES)
      .map((issue) => (access.along(issue.path).some(isHiddenField) ? vagueIssue() : issue));
    return new Problem(422, issues.map(({ message }) => message).join(' '), { issues });
  }
  if (!(error instanceof ConflictError)) return error;
  const { stored, paths, index } = error as ConflictError;
  if (!stored) return new Problem(404, say('notFound', 'There is no such record.'), { index, paths });
  const members = { index, paths, stored: reply(call, access, trackingOf(stored).baseline!) };
  return new Problem(409, say('changedElsewhere', 'Someone else has changed this record.'), members);
}

/** A row that may not be read does not exist for a write either. Where none may be read, the write's own limit decides. */
function optionsFor({ limits }: Call, { permits }: Access, action: Action): WriteOptions {
  // A record is held several times over while it is merged and checked.
  return { conditions: (permits.read ?? permits[action])?.conditions, readSize: limits.readSize / 2 };
}

export function settingsFor({ options, request, user, report }: Call): WriteSettings {
  const { groups, hooks, files, live } = options;
  return { groups, hooks, files, live, request, report, author: authorOf(user), mostIssues: MOST_ISSUES };
}

/** Saves some writes in one transaction, and gives the records as they are stored. */
async function store(call: Call, access: Access, { body, writes, isBatch }: Writes): Promise<Plain[]> {
  const { model, database, request, url, options, gate } = call;
  const table = await tableOf(database, model);
  const guard = guardOf(access, table);
  const thrown: unknown[] = [];
  const settings = { onError: (error: unknown) => thrown.push(error), ...settingsFor(call) };
  const checks = contextOf(table, settings);
  const jobs = writes.flatMap((write, index): Job[] => {
    const context = { origin: undefined, guard, index: isBatch ? index : undefined, ...checks };
    return write ? [{ write, context }] : [];
  });
  if (!jobs.length) return [];
  const references = new ReferenceCheck(access);
  await references.prepare(
    jobs.map(({ write }) => write),
    { gate, database, lookups: options.lookups },
  );
  const limits = optionsFor(call, access, 'update');
  const steps = await stepsFor(database, table, { conceals: (path) => access.conceals(path), ...settings });
  const save = (logging: WriteOptions) =>
    saveRecords(database, table, jobs, {
      steps,
      unlocked: references.isNeeded ? undefined : logging.unlocked,
      afterWriting: logging.afterWriting,
      async beforeWriting(inner, changes) {
        await references.run(inner, changes);
        await logging.beforeWriting?.(inner, changes);
      },
      ...limits,
    });
  const key = request.headers.get('idempotency-key');
  try {
    if (!key) return await save({ unlocked: {} });
    return await call.log.once(
      {
        database,
        table,
        access,
        parts: [key, url.pathname, body],
        readSize: call.limits.readSize,
        user: call.user,
        hasHooks: steps.some(({ needsKnex }) => needsKnex),
      },
      save,
    );
  } catch (error) {
    // A validator that could not reach the database has said nothing about the record.
    throw thrown.find(isUnavailable) ?? error;
  } finally {
    if (thrown.length && !thrown.some(isUnavailable)) call.report(thrown[0]);
  }
}

/** Reads a request's writes, and saves them. */
async function save(call: Call, read: () => Promise<Writes>) {
  const { gate, model } = call;
  let access: Access | undefined;
  try {
    const given = await read();
    const actions = new Set(
      given.writes.flatMap((write): Action[] => (write ? [write.key ? 'update' : 'create'] : [])),
    );
    access = await gate.open(model, [...actions]);
    if (actions.has('update')) demandKnownKey(access);
    return { access, given, records: await store(call, access, given) };
  } catch (error) {
    throw explain(call, access ?? (await gate.survey(model, ['read', 'create', 'update'])), error);
  }
}

/** Adds a record, or saves a list of them in one transaction. */
export async function post(call: Call): Promise<Reply> {
  const { gate, model, request, url } = call;
  const isForm = isFormPost(request);
  await gate.demandOneOf(model, isForm ? ['create'] : ['create', 'update']);
  const files = new PostedFiles(call);
  const read = () => (isForm ? readPostedWrite(call, files) : readJsonWrites(call));
  const { access, given, records } = await save(call, read).finally(() => files.discard());
  if (given.isBatch) {
    const results = records.values();
    return json(given.writes.map((write) => (write ? reply(call, access, results.next().value!) : null)));
  }
  const record = records[0]!;
  const location = url.pathname.replace(/\/$/, '') + keyPath(keyParts(model, record));
  return json(reply(call, access, record), 201, access.hidesKey ? {} : { location });
}

export async function patch(call: Call): Promise<Reply> {
  await call.gate.demandOneOf(call.model, ['update']);
  const { access, records } = await save(call, () => readJsonWrites(call, call.key));
  return json(reply(call, access, records[0]!));
}

export async function remove(call: Call): Promise<Reply> {
  const { gate, model, database, key, url } = call;
  const access = await gate.open(model, ['delete']);
  demandKnownKey(access);
  const version = access.fields.find(({ field, isKnown }) => field.version && isKnown)?.field;
  const was = version && { [version.name]: url.searchParams.get('version') ?? undefined };
  const table = await tableOf(database, model);
  const options: WriteOptions = {
    steps: await stepsFor(database, table, settingsFor(call)),
    ...optionsFor(call, access, 'delete'),
    beforeWriting(_, [change]) {
      const stored = change!.stored!;
      demand(access, 'delete', stored);
      checkVersion(model, stored, was, undefined);
      review(access, stored, undefined);
    },
  };
  try {
    const isFound = await deleteRecord(database, table, key, options);
    return isFound ? new Response(null, { status: 204 }) : notFound();
  } catch (error) {
    throw explain(call, access, error);
  }
}
