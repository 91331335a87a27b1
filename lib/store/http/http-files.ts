import type { Attachment } from '../../model/values/attachments.js';
import { ValidationError } from '../errors.js';
import type { ChosenFile } from '../files/chosen-files.js';
import { trackingOf } from '../tracking.js';
import { httpRequest, randomKey, statusError, unreachable, type HttpOptions } from './http-request.js';
import { upload } from './upload.js';

/** Uploads a file for a record. After a save that failed, the record's next one takes what was uploaded then. */
export async function uploadOnce(
  url: string,
  options: HttpOptions,
  chosen: ChosenFile,
  record: object,
): Promise<Attachment> {
  const tracking = trackingOf(record);
  const place = `${chosen.file.id} ${chosen.path} ${chosen.index}`;
  tracking.uploads ??= {};
  tracking.uploads[place] ??= { key: randomKey() };
  const attempt = tracking.uploads[place];
  if (attempt.stored) return attempt.stored;
  const { status, body } = await upload(url, chosen, attempt.key, options);
  const { issues } = Object(body) as Partial<ValidationError>;
  if (status >= 300) throw issues ? new ValidationError(issues) : statusError(status, body);
  attempt.stored = body as Attachment;
  return attempt.stored;
}

export function fileUrl(url: string, key: unknown[], path: string, id?: string): string {
  const query = new URLSearchParams(key.map((part) => ['key', `${part}`]));
  query.set('path', path);
  if (id) query.set('id', id);
  return `${url}/$file?${query}`;
}

/** The time limit holds until the bytes begin to come. */
export async function downloadFile(url: string, options: HttpOptions): Promise<Blob> {
  const { status, body } = await httpRequest(url, options, {}, (reply) => {
    // A login page in the file's place is no file.
    if (!reply.headers.has('content-disposition')) throw new Error('The reply is no download.');
    return reply;
  });
  if (status >= 300) throw statusError(status, body);
  return (body as Response).blob().catch((cause: unknown) => Promise.reject(unreachable(cause)));
}
