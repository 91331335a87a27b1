import { stringifyExactly } from '../../../model/values/exact-json.js';
import { isWorthKeeping, type Version } from '../../../store/history/versions.js';
import type { Plain } from '../../../store/snapshot.js';
import { HistoryReader } from '../../repository/history/read-history.js';
import { deletedRecordOf, undelete } from '../../repository/history/undelete.js';
import { tableOf } from '../../repository/mapping/table-cache.js';
import type { Access } from '../access/access.js';
import { review } from '../access/review.js';
import { filterRecord, isReadable, present, type Filter } from '../access/view.js';
import { parseJson } from '../limits.js';
import { json, Problem } from '../problem.js';
import type { Reply } from '../reply.js';
import { demandKnownKey, reply, type Call } from './call.js';
import { explain, settingsFor } from './write-routes.js';

async function readerFor({ database, model, limits }: Call, access: Access): Promise<HistoryReader> {
  demandKnownKey(access);
  return new HistoryReader(database, await tableOf(database, model), limits.readSize / 4);
}

/** The record that `?key=` names, unless it is one that the request may not read, as it is or as it was last. */
async function subjectFor({ url, limits, model }: Call, access: Access, reader: HistoryReader) {
  const key = parseJson(url.searchParams.get('key') ?? 'null', limits, 'key');
  if (!Array.isArray(key) || key.length !== model.keys.length || key.some(Array.isArray))
    throw new Problem(400, `key must be a JSON list of ${model.keys.length}.`);
  const subject = await reader.subject(key);
  const record = subject?.stored ?? subject?.last?.after ?? subject?.last?.before;
  return record && isReadable(access, record) ? subject : undefined;
}

/** A mask is left out, since it would be stored as the value if its version were put back. */
const isUnmasked: Filter = ({ isMasked }) => !isMasked;

/** A version as it goes out. One that changed only what the request may not see does not exist for it. */
function presentVersion(call: Call, access: Access, version: Version): Version | undefined {
  const { before, after } = version;
  if ([before, after].some((record) => record && !isReadable(access, record))) return undefined;
  const showing = (show: (record: Plain) => Plain) => ({
    ...version,
    before: before && show(filterRecord(access, before, isUnmasked)),
    after: after && show(filterRecord(access, after, isUnmasked)),
  });
  const seen = showing((record) => present(access, record, { ownNames: true }));
  if (!isWorthKeeping(access.model, seen)) return undefined;
  const hidesUser = access.fields.some(({ field, isKnown }) => field.stamp?.endsWith('By') && !isKnown);
  return { ...showing((record) => reply(call, access, record)), user: hidesUser ? null : version.user };
}

/** One page of some versions. The offset counts only those that are shown, so it tells nothing of the others. */
async function page(call: Call, access: Access, versions: AsyncIterable<Version> | Version[]) {
  const { url, limits } = call;
  const offset = Number(url.searchParams.get('offset') ?? 0);
  if (!Number.isSafeInteger(offset) || offset < 0)
    throw new Problem(400, 'offset must be a whole number, 0 or more.');
  const shown: Version[] = [];
  let skipped = 0;
  let size = 0;
  for await (const version of versions) {
    const presented = presentVersion(call, access, version);
    if (!presented) continue;
    if (skipped < offset) {
      skipped++;
    } else if (shown.length < limits.pageSize && size < limits.readSize / 8) {
      shown.push(presented);
      size += stringifyExactly(presented).length;
    } else {
      const next = new URLSearchParams(url.search);
      next.set('offset', `${offset + shown.length}`);
      return json(shown, 200, { link: `<${url.pathname}?${next}>; rel="next"` });
    }
  }
  return json(shown);
}

/** Oldest first, so that a new version moves no page. */
export async function history(call: Call): Promise<Reply> {
  const access = await call.gate.open(call.model, ['read']);
  const reader = await readerFor(call, access);
  const subject = await subjectFor(call, access, reader);
  return page(call, access, subject ? reader.versions(subject) : []);
}

export async function deleted(call: Call): Promise<Reply> {
  const access = await call.gate.open(call.model, ['read']);
  const reader = await readerFor(call, access);
  return page(
    call,
    access,
    reader.deleted((record) => isReadable(access, record)),
  );
}

/** A record that is there is the answer too, so the request is safe to send again. */
export async function bringBack(call: Call): Promise<Reply> {
  const { gate, model } = call;
  const access = await gate.open(model, ['read', 'create']);
  const reader = await readerFor(call, access);
  const subject = await subjectFor(call, access, reader);
  if (subject?.stored) return json(reply(call, access, subject.stored));
  const values = deletedRecordOf(subject);
  try {
    review(access, undefined, values);
    const settings = { ...settingsFor(call), onError: call.report };
    const record = await undelete(reader, values, settings, (path) => access.conceals(path));
    return json(reply(call, access, record));
  } catch (error) {
    throw explain(call, access, error);
  }
}
