import { createHash } from 'node:crypto';
import { findFile, noSuchFile } from '../../../store/files/find-file.js';
import { sweepSoon } from '../../files/sweep.js';
import { Budget } from '../../repository/reading/fetch-rows.js';
import { readByKey } from '../../repository/reading/read-records.js';
import { filterRecord, isShown } from '../access/view.js';
import { fileResponse } from '../files/file-response.js';
import { bodyOf, filesOf, refusingFiles, uploaderOf, writableField } from '../files/receiving.js';
import { json, Problem } from '../problem.js';
import type { Reply } from '../reply.js';
import { demandKnownKey, type Call } from './call.js';

/** The size that an upload declares: in its address, since a proxy may drop the header. */
function declaredSize({ url, request }: Call): number | undefined {
  const text = url.searchParams.get('size') ?? request.headers.get('content-length');
  if (text === null) return undefined;
  if (!/^\d{1,15}$/.test(text)) throw new Problem(400, 'size must be a whole number of bytes.');
  return Number(text);
}

/** Stores a body as a file, for a write to name. All that can refuse it is checked before a byte of it is read. */
export async function upload(call: Call): Promise<Reply> {
  const { gate, model, url, request } = call;
  await gate.demandOneOf(model, ['create', 'update']);
  const path = url.searchParams.get('path') ?? '';
  const field = await writableField(call, path, ['create', 'update']);
  const files = await filesOf(call);
  const uploader = uploaderOf(call);
  const key = request.headers.get('idempotency-key');
  const parts = JSON.stringify([key, url.pathname, url.search, uploader]);
  const hash = key ? createHash('sha256').update(parts).digest('hex') : undefined;
  const earlier = hash && (await files.findUpload(hash));
  if (earlier) return json(earlier, 201);
  const label = {
    name: url.searchParams.get('name') ?? '',
    type: url.searchParams.get('type') ?? request.headers.get('content-type') ?? '',
    size: declaredSize(call),
  };
  const receive = () =>
    files.receive({ ...label, bytes: bodyOf(call), field, path, uploader, request: hash });
  const stored = await refusingFiles(receive);
  sweepSoon(files, call.report);
  return json(stored, 201);
}

/** A file is reached only through its record, as far as the request may see that. */
export async function download(call: Call): Promise<Reply> {
  const { gate, model, database, url, limits } = call;
  const access = await gate.open(model, ['read']);
  demandKnownKey(access);
  const key = url.searchParams.getAll('key');
  const path = url.searchParams.get('path') ?? '';
  // A hidden field is answered as one that does not exist.
  const isAttachment = access.along(path).at(-1)?.field.type === 'attachment' && !access.conceals(path);
  if (!isAttachment || !key.length || key.length !== model.keys.length) noSuchFile();
  const files = await filesOf(call);
  const finding = { conditions: access.permits.read!.conditions, budget: new Budget(limits.readSize) };
  const row = await readByKey(database, files.table, key, finding);
  const file = findFile(
    model,
    row && filterRecord(access, row, isShown),
    path,
    url.searchParams.get('id') ?? '',
  );
  return fileResponse(call, file, () => files.read(file));
}
