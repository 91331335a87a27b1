import type { Attachment } from '../../../model/values/attachments.js';
import { safeTypeOf } from '../../../store/files/find-file.js';
import type { Call } from '../routes/call.js';

/** In characters. With four bytes for each, a name still fits a file system. */
const LONGEST_NAME = 60;
const LONGEST_ASCII_NAME = 200;
/** Control characters, those that turn the direction of text, and what file systems forbid. */
const UNSAFE_CHARACTERS = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029<>:"|?*]/gu;
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name that any system can save a file under, with no folder in it. A long one keeps its extension. */
export function safeNameOf(given: string): string {
  const last = given.split(/[/\\]/).at(-1)!.replace(UNSAFE_CHARACTERS, '_');
  const name = last.replace(/^[\s.]+/, '').replace(/(?<![\s.])[\s.]+$/, '') || 'file';
  if (Buffer.byteLength(name) <= LONGEST_ASCII_NAME) return DEVICE_NAME.test(name) ? `_${name}` : name;
  const extension = /\.\w{1,10}$/.exec(name)?.[0] ?? '';
  return [...name].slice(0, LONGEST_NAME).join('') + extension;
}

function dispositionOf(given: string): string {
  const name = safeNameOf(given);
  const percent = (sign: string) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  const encoded = encodeURIComponent(name).replace(/['()]/g, percent);
  return `attachment; filename="${name.replace(/[^ -~]|[%;]/gu, '_')}"; filename*=UTF-8''${encoded}`;
}

/** The first part is read at once, so that a file which cannot be read gets a status that says so. */
async function streamOf(bytes: AsyncIterable<Uint8Array>, report: Call['report']): Promise<ReadableStream> {
  const parts = bytes[Symbol.asyncIterator]();
  let first: IteratorResult<Uint8Array> | undefined = await parts.next();
  const pull = async (controller: ReadableStreamDefaultController) => {
    try {
      const part = first ?? (await parts.next());
      first = undefined;
      if (part.done) controller.close();
      else controller.enqueue(part.value);
    } catch (error) {
      report(error);
      throw error;
    }
  };
  return new ReadableStream(
    { pull, cancel: async () => void (await parts.return?.()) },
    { highWaterMark: 0 },
  );
}

/** A download. Its type, its disposition and its policy would each keep it from running as a page of the site. */
export async function fileResponse(
  { request, report }: Call,
  file: Attachment,
  read: () => Promise<AsyncIterable<Uint8Array>>,
): Promise<Response> {
  const headers = {
    'content-type': safeTypeOf(file),
    'content-length': `${file.size}`,
    'content-disposition': dispositionOf(file.name),
    'content-security-policy': "sandbox; default-src 'none'",
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  };
  return new Response(request.method === 'HEAD' ? null : await streamOf(await read(), report), { headers });
}
