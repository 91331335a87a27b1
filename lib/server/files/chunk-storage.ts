import type { Database } from '../connection/database.js';
import { retrying } from '../connection/transaction.js';
import { sql } from '../dialects/sql.js';
import { CHUNKS_TABLE } from './file-tables.js';
import type { FileStorage } from './storage.js';

/** Spelt in hexadecimal, a chunk still fits the smallest packet that MySQL servers are set to. */
const CHUNK_BYTES = 256 * 1024;
/** So many chunks go in one statement, which keeps its transaction small. */
const CHUNKS_REMOVED_AT_ONCE = 64;

/** The same bytes in pieces of one size. Each piece is overwritten by the next. */
async function* inChunks(bytes: AsyncIterable<Uint8Array>): AsyncIterable<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let length = 0;
  for await (const part of bytes) {
    for (let from = 0; from < part.length;) {
      const piece = part.subarray(from, from + CHUNK_BYTES - length);
      chunk.set(piece, length);
      from += piece.length;
      length += piece.length;
      if (length < CHUNK_BYTES) continue;
      yield chunk;
      length = 0;
    }
  }
  if (length) yield chunk.subarray(0, length);
}

/** Keeps bytes in the database. No connection is held between two chunks, so a slow client ties none up. */
export function chunkStorage(database: Database): FileStorage {
  const run = (text: string, ...values: unknown[]) =>
    retrying(database, () => database.run(sql(text, ...values)));
  return {
    async write(id, bytes) {
      let part = 0;
      for await (const chunk of inChunks(bytes)) {
        await run(`insert into ${CHUNKS_TABLE} (file_id, part, bytes) values (?, ${part}, ?)`, id, chunk);
        part++;
      }
    },
    async *read(id) {
      for (let part = 0; ; part++) {
        const select = `select bytes from ${CHUNKS_TABLE} where file_id = ? and part = ${part}`;
        const [row] = await database.ask(select, id);
        if (!row) return;
        yield row.bytes instanceof Uint8Array ? row.bytes : new Uint8Array(row.bytes as ArrayBuffer);
      }
    },
    async remove(id) {
      const [row] = await database.ask(`select max(part) as last from ${CHUNKS_TABLE} where file_id = ?`, id);
      for (let last = Number(row?.last ?? -1); last >= 0; last -= CHUNKS_REMOVED_AT_ONCE)
        await run(
          `delete from ${CHUNKS_TABLE} where file_id = ? and part > ${last - CHUNKS_REMOVED_AT_ONCE}`,
          id,
        );
    },
  };
}
