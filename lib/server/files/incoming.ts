import type { Field } from '../../model/field.js';
import { UNKNOWN_TYPE, type Attachment } from '../../model/values/attachments.js';
import { StoreError, ValidationError } from '../../store/errors.js';
import { checkLimits } from '../../store/files/chosen-files.js';
import { issueAt } from '../../validation/issue.js';

const LONGEST_NAME = 1000;
const PRINTABLE_TYPE = /^[ -~]{1,255}$/;

/** A file on its way in. Nothing that it says of itself has been checked. */
export interface Upload {
  name: string;
  type: string;
  /** Where the sender has said it. */
  size?: number;
  bytes: AsyncIterable<Uint8Array>;
  field: Field;
  path: string;
  uploader?: string;
  /** The same for a repeat of this upload. */
  request?: string;
}

/** A file's name and type as they are stored. Throws where those, or its declared size, rule it out. */
export function checkedLabel(upload: Upload): Pick<Attachment, 'name' | 'type'> {
  const { field, path, size = 0 } = upload;
  if (upload.name.length > LONGEST_NAME || /[\0\p{Cs}]/u.test(upload.name))
    throw new ValidationError([issueAt({ path, field }, 'fileName')]);
  const name = upload.name || 'file';
  const type = PRINTABLE_TYPE.test(upload.type) ? upload.type : UNKNOWN_TYPE;
  checkLimits({ file: { id: '', name, type, size }, field, path });
  return { name, type };
}

/** An upload's bytes. They end in an error as soon as they are too many, or if they are not as many as declared. */
export class IncomingBytes implements AsyncIterable<Uint8Array> {
  /** What they have ended in, whatever a storage has made of that. */
  failure: unknown;
  #size = 0;
  #isWhole = false;

  constructor(readonly upload: Upload) {}

  async *[Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    const { bytes, field, size: declared } = this.upload;
    const most = Math.min(field.maxBytes ?? Infinity, declared ?? Infinity);
    try {
      for await (const part of bytes) {
        this.#size += part.length;
        if (this.#size > most) break;
        yield part;
      }
      checkedLabel({ ...this.upload, size: this.#size });
      if (declared !== undefined && declared !== this.#size)
        throw new StoreError(400, `The file does not have the ${declared} bytes that it was said to have.`);
      this.#isWhole = true;
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  /** Throws unless they have been read to their end. */
  wholeSize(): number {
    if (this.#isWhole) return this.#size;
    throw new Error('files.write resolved before it had read all of the bytes.');
  }
}

/** A stored file's bytes. A damaged one must not pass for whole, so its last part is held back until that is known. */
export async function* exactly(
  { id, size }: Attachment,
  bytes: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  let count = 0;
  let last: Uint8Array | undefined;
  for await (const part of bytes) {
    count += part.length;
    if (count < size) yield part;
    else if (count > size) break;
    else last ??= part;
  }
  if (count !== size) throw new Error(`The stored file ${id} is damaged: it should have ${size} bytes.`);
  if (last) yield last;
}
