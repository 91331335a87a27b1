import type { Database } from '../../../server/connection/database.js';
import { joinSql } from '../../../server/dialects/sql.js';
import { isOpaque } from '../../../server/dialects/table-info.js';
import { notFound } from '../../../server/http/problem.js';
import type { Table } from '../../../server/repository/mapping/table.js';
import { amongSql } from '../../../server/repository/reading/sql-query.js';
import { downloadHeaders } from './downloads.js';

/** Files by how they start, read as Latin-1. SVG is not among the pictures, because it can hold scripts. */
const FORMATS = [
  { start: /^\x89PNG\r\n/, extension: 'png', type: 'image/png' },
  { start: /^\xff\xd8\xff/, extension: 'jpg', type: 'image/jpeg' },
  { start: /^GIF8[79]a/, extension: 'gif', type: 'image/gif' },
  { start: /^RIFF.{4}WEBP/s, extension: 'webp', type: 'image/webp' },
  { start: /^BM.{4}\0{4}/s, extension: 'bmp', type: 'image/bmp' },
  { start: /^%PDF-/, extension: 'pdf', type: 'application/pdf' },
];
const ANY_FILE = { extension: 'bin', type: 'application/octet-stream' };
/** Access keeps a picture as an OLE object, which has this many bytes before it. */
const OLE_HEADER = 78;
const ENOUGH_TO_TELL = 100;

function formatOf(bytes: Buffer): typeof ANY_FILE {
  const text = bytes.toString('latin1', 0, ENOUGH_TO_TELL);
  return FORMATS.find(({ start }) => start.test(text)) ?? ANY_FILE;
}

const isPicture = (bytes: Buffer) => formatOf(bytes).type.startsWith('image/');

function pictureIn(bytes: Buffer): Buffer | undefined {
  const isOleObject = bytes[0] === 0x15 && bytes[1] === 0x1c;
  const picture = isOleObject ? bytes.subarray(OLE_HEADER) : bytes;
  return isPicture(picture) ? picture : undefined;
}

/** A record's BLOB as it is stored. With `as=picture` it is the picture in it, or no content if it has none. */
export async function blobResponse(
  database: Database,
  table: Table,
  asked: URLSearchParams,
): Promise<Response> {
  const column = table.column(asked.get('path') ?? '');
  const key = asked.getAll('key');
  if (!column || !isOpaque(column.info) || !key.length || key.length !== table.keys.length) notFound();
  const read = async (expression: string) => {
    const [row] = await database.rows(
      joinSql([`select ${expression} as bytes from ${table.sql} where `, amongSql(table, table.keys, [key])]),
    );
    const bytes = row?.bytes;
    return bytes && typeof bytes === 'object' ? Buffer.from(bytes as ArrayBuffer) : notFound();
  };
  const wantsPicture = asked.get('as') === 'picture';
  if (wantsPicture && !pictureIn(await read(`substr(${column.sql}, 1, ${ENOUGH_TO_TELL})`)))
    return new Response(null, { status: 204 });
  const stored = await read(column.sql);
  const bytes = (wantsPicture && pictureIn(stored)) || stored;
  const { extension, type } = formatOf(bytes);
  const name = `${[table.info.name, ...key, column.info.name].join('-')}.${extension}`;
  return new Response(bytes as Buffer<ArrayBuffer>, { headers: downloadHeaders(name, type) });
}
