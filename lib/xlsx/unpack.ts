import { CsvError, inMegabytes } from '../csv/csv-error.js';
import { say } from '../validation/messages.js';
import type { Libraries } from './load-libraries.js';

/** The most that a workbook's sheets and texts may unpack to, unless `maxUnpackedBytes` says otherwise: 64 MiB. */
export const MAX_XLSX_UNPACKED_BYTES = 64 * 1024 * 1024;

/** This much unpacks to 16 MB at most. */
const STEP = 1 << 14;

/** Pictures and the like are never unpacked. */
const isNeeded = (name: string) => /\.(xml|rels)$/i.test(name);

function refuseBeyond(limit: number, size: number): void {
  if (size <= limit) return;
  throw new CsvError(
    'tooLarge',
    say(
      'workbookUnpacked',
      'The workbook unpacks to more than the limit of {0}. Split it, or save the sheet as "CSV UTF-8".',
      [inMegabytes(limit)],
    ),
  );
}

/** An archive may understate its sizes, so they are counted too, without keeping anything. */
function measure(bytes: Uint8Array, limit: number, { Unzip, UnzipInflate }: Libraries): void {
  let size = 0;
  const archive = new Unzip((file) => {
    if (!isNeeded(file.name)) return;
    file.ondata = (_error, data) => {
      size += data?.length ?? 0;
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP) {
    archive.push(bytes.subarray(at, at + STEP));
    refuseBeyond(limit, size);
  }
}

/** A workbook's XML files by name. */
export function unpack(bytes: Uint8Array, limit: number, libraries: Libraries): Record<string, Uint8Array> {
  let stated = 0;
  libraries.unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      if (isNeeded(name)) stated += Math.max(size, originalSize);
      return false;
    },
  });
  refuseBeyond(limit, stated);
  measure(bytes, limit, libraries);
  return libraries.unzipSync(bytes, { filter: ({ name }) => isNeeded(name) });
}
