import type { Model } from '../../../model/field.js';
import { filesIn, hasAttachments, type PlacedFile } from '../../../store/files/placed-files.js';
import { snapshot, type Plain } from '../../../store/snapshot.js';
import { within, type Limits } from '../limits.js';
import { Problem } from '../problem.js';
import { PostBinder } from './bind-posted.js';
import { multipartOf, type Part } from './multipart.js';
import { PostedFields, type Posted } from './parse-form.js';

/** Of an attachment, so many bytes may have been parsed and not yet counted. */
const READ_AHEAD = 512 * 1024;

/** Reads the bytes of a file for an attachment field. Returns the File that goes into the record. */
export type TakeFile = (place: PlacedFile, bytes: AsyncIterable<Uint8Array>) => Promise<File>;

/** A post whose attachments are taken as they arrive. */
export interface StreamedPost {
  model: Model;
  request: Request;
  body: AsyncIterable<Uint8Array>;
  limits: Limits;
  takeFile: TakeFile;
}

export function isStreamed(request: Request, model: Model): boolean {
  return hasAttachments(model) && /^multipart\//i.test(request.headers.get('content-type') ?? '');
}

/** Where a posted file would go in a record, if that is an attachment field. */
function placeOf({ model, limits }: StreamedPost, name: string, file: File): PlacedFile | undefined {
  const record = new model.Class() as Plain;
  new PostBinder(model, new Map([[name, [file]]]), limits).bind(model, record);
  return filesIn(model, snapshot(model, record))[0];
}

function textOf(name: string, bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new Problem(400, `${name} is not UTF-8. Give the form accept-charset="UTF-8".`);
  }
}

/** Reads a multipart post. All of it but its attachments is held, and counts towards `bodySize`. */
export async function streamForm(post: StreamedPost): Promise<Posted> {
  const { request, body, limits, takeFile } = post;
  const fields = new PostedFields(limits);
  const sizes = { all: 0, held: 0, attached: 0 };

  const hold = async ({ bytes }: Part) => {
    const pieces: Uint8Array[] = [];
    for await (const piece of bytes) {
      sizes.held += piece.length;
      within(limits, 'bodySize', sizes.held, 'The body');
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  };
  async function* counted({ bytes }: Part) {
    for await (const piece of bytes) {
      sizes.attached += piece.length;
      yield piece;
    }
  }
  const valueOf = async (name: string, part: Part) => {
    const { fileName, type } = part;
    if (fileName === undefined) return textOf(name, await hold(part));
    const place = fileName ? placeOf(post, name, new File([], fileName, { type })) : undefined;
    return place ? takeFile(place, counted(part)) : new File([await hold(part)], fileName, { type });
  };
  const onSlice = (length: number) => {
    sizes.all += length;
    within(limits, 'bodySize', sizes.all - sizes.attached - READ_AHEAD, 'The body');
  };

  for await (const part of multipartOf(request.headers.get('content-type')!, body, onSlice)) {
    const name = fields.nameFor(part.name);
    fields.add(name, await valueOf(name, part));
  }
  return fields.posted;
}
