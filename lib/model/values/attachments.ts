import type { Field, Rule } from '../field.js';

// A snapshot is JSON, so a chosen File stands in it as an attachment with a provisional id. The id leads back to the
// File for as long as a record or a snapshot holds that. A store puts its own id in the provisional one's place.

/** A stored file, as a property of type `attachment` holds it. `size` is in bytes. */
export interface Attachment {
  id: string;
  name: string;
  type: string;
  size: number;
}

/** How a form reaches the stored files of its record. `path` is like `scan` or `lines[2].photos[0]`. */
export interface FileLinks {
  download(path: string, id: string): Promise<Blob>;
  /** An address that the browser can fetch by itself, where there is one. */
  url?(path: string, id: string): string | undefined;
}

export const UNKNOWN_TYPE = 'application/octet-stream';
const PROVISIONAL = 'new-';

const ids = new WeakMap<Blob, string>();
const filesById = new Map<string, WeakRef<Blob>>();
const keptAlive = new WeakMap<Attachment, Blob>();
const collected = new FinalizationRegistry((id: string) => filesById.delete(id));

/** By chosen file: what is told which share of it has been sent, and undefined when the upload has ended. */
export const progressListeners = new WeakMap<Blob, (share: number | undefined) => void>();

/** Not by `instanceof`, since the file may be of another window. */
export const isBlob = (value: unknown): value is Blob => typeof (value as Blob)?.arrayBuffer === 'function';

export function isAttachment(value: unknown): value is Attachment {
  const { id, name, type, size } = Object(value) as Attachment;
  return [id, name, type].every((text) => typeof text === 'string') && Number.isSafeInteger(size);
}

export const isProvisional = (value: unknown) => isAttachment(value) && value.id.startsWith(PROVISIONAL);

/** An attachment's own members in their one order, which a database's JSON need not keep. */
export const tidyAttachment = ({ id, name, type, size }: Attachment): Attachment => ({
  id,
  name,
  type,
  size,
});

/** What stands for a chosen file in a snapshot. */
export function provisionalFor(file: Blob): Attachment {
  let id = ids.get(file);
  if (!id) {
    id = PROVISIONAL + crypto.getRandomValues(new Uint32Array(4)).join('-');
    ids.set(file, id);
    filesById.set(id, new WeakRef(file));
    collected.register(file, id);
  }
  const name = (file as File).name || 'file';
  const attachment = { id, name, type: file.type || UNKNOWN_TYPE, size: file.size };
  keptAlive.set(attachment, file);
  return attachment;
}

/** The chosen file that a value stands for. A draft from an earlier page stands for one that is gone. */
export function chosenFileOf(value: unknown): Blob | undefined {
  return filesById.get((value as Attachment | undefined)?.id as string)?.deref();
}

/** A number of bytes for a person to read. */
export function formatSize(bytes: number, locale?: string): string {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), 3);
  const number = (bytes / 1000 ** power).toLocaleString(locale, { maximumSignificantDigits: 3 });
  return `${number} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

/** `accept` is as in HTML: types, `image/*` and extensions, with commas between. */
function isAccepted(accept: string, { name, type }: Attachment): boolean {
  const essence = type.split(';')[0]!.trim().toLowerCase();
  return (accept.toLowerCase().match(/[^\s,]+/g) ?? []).some((wanted) => {
    if (wanted.startsWith('.')) return name.toLowerCase().endsWith(wanted);
    return [essence, essence.replace(/\/.*/, '/*'), '*/*'].includes(wanted);
  });
}

function fileRule(name: string, limit: unknown, passes: (file: Attachment) => boolean): Rule {
  const test = (value: unknown) => {
    const file = isBlob(value) ? provisionalFor(value) : value;
    return !isAttachment(file) || passes(file);
  };
  return { name, constraints: [limit], each: true, always: true, test };
}

/** The rules that `accept` and `maxBytes` stand for. */
export function limitRules({ accept, maxBytes }: Pick<Field, 'accept' | 'maxBytes'>): Rule[] {
  const rules: Rule[] = [];
  if (accept) rules.push(fileRule('fileType', accept, (file) => isAccepted(accept, file)));
  if (maxBytes !== undefined)
    rules.push(fileRule('fileSize', formatSize(maxBytes, 'en'), ({ size }) => size <= maxBytes));
  return rules;
}

/** The rules that every attachment field has. */
export function attachmentRules(field: Field): Rule[] {
  const isAtHand = (file: Attachment) => !isProvisional(file) || !!chosenFileOf(file);
  return [...limitRules(field), fileRule('fileGone', undefined, isAtHand)];
}
