/** Two 32-bit multiplicative hashes, joined into the 53 bits that a number holds. */
function hashOf(text: string): number {
  let high = 0x811c9dc5;
  let low = text.length;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    high = Math.imul(high ^ code, 0x85ebca6b);
    high ^= high >>> 13;
    low = Math.imul(low ^ code, 0xc2b2ae35);
    low ^= low >>> 16;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/**
 * Gives each row of a file an id from its cells, with a count that tells equal rows apart. It stays the same when
 * other rows are mended. It is a number, since the cells of a large file would not fit in memory.
 */
export function rowIds(): (cells: string[]) => number {
  const counts = new Map<number, number>();
  return (cells) => {
    const hash = hashOf(cells.join('\0'));
    const count = counts.get(hash) ?? 0;
    counts.set(hash, count + 1);
    return count ? hashOf(`${count}\0${cells.join('\0')}`) : hash;
  };
}
