/** One reply to a query. */
export interface Page {
  rows: object[];
  hasMore: boolean;
}

/** A result that takes several requests. */
export interface Paged {
  fetchPage(offset: number): Promise<Page>;
  keyOf(row: object): string | undefined;
  offset: number;
  limit: number;
}

/** Rows with no key that read differently each time, as a view's with a clock in it, can never be found again. */
const MOST_MISSES_WITHOUT_KEY = 20;

/** Where a page's first row is among those that were read, or -1. Rows with no key may have twins, so the nearest counts. */
function findStart({ keyOf }: Paged, first: object | undefined, rows: object[], expected: number): number {
  if (expected === rows.length) return expected;
  const key = first && keyOf(first);
  if (key && key === keyOf(rows[expected]!)) return expected;
  // Elsewhere the key is not enough, as an edit may have made the row sort somewhere else.
  const text = JSON.stringify(first);
  const isFirst = (row: object) => JSON.stringify(row) === text;
  const later = rows.slice(expected).findIndex(isFirst);
  return later < 0 ? rows.slice(0, expected).findLastIndex(isFirst) : expected + later;
}

/** A row that was edited between two pages, so that it sorts later, has been read twice. */
function latestOf({ keyOf }: Paged, rows: object[]): object[] {
  const latest = new Map(rows.map((row) => [keyOf(row) ?? row, row]));
  return rows.filter((row) => latest.get(keyOf(row) ?? row) === row);
}

/**
 * Reads all pages, and misses no row that is there throughout. Rows move up when one before them is deleted, so each
 * page must start on a row that has been read already. Where it doesn't, it is asked for again from further back.
 */
export async function readPages(paged: Paged): Promise<object[]> {
  const rows: object[] = [];
  let { offset } = paged;
  /** Where in `rows` the page should start. */
  let expected = 0;
  let stepBack = 1;
  let misses = 0;
  for (;;) {
    const page = await paged.fetchPage(offset);
    let start = offset > paged.offset ? findStart(paged, page.rows[0], rows, expected) : 0;
    if (start < 0 && misses > MOST_MISSES_WITHOUT_KEY && !paged.keyOf(rows[0]!)) start = expected;
    if (start < 0) {
      misses++;
      stepBack *= 4;
      offset = Math.max(paged.offset, offset - stepBack);
      expected = Math.max(0, expected - stepBack);
      continue;
    }
    rows.length = start;
    for (const row of page.rows) rows.push(row);
    if (!page.hasMore || rows.length >= paged.limit)
      return (start ? latestOf(paged, rows) : rows).slice(0, paged.limit);
    // A page of one row leaves no room for an overlap.
    const overlap = page.rows.length > 1 ? 1 : 0;
    offset += page.rows.length - overlap;
    expected = rows.length - overlap;
    stepBack = 1;
  }
}
