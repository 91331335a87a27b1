/** How many pages stay in memory. */
const KEPT_PAGES = 100;
/** How many of the pages that were looked at last count as in use. */
const USED_PAGES = 5;

/** The pages of one query that have been fetched or asked for. Its indexes are the store's. */
export class PageCache<T> {
  /** By their numbers, the one that was fetched last at the end. */
  readonly pages = new Map<number, T[]>();
  /** Kept once they have ended, so that no page is asked for twice. */
  readonly requests = new Map<number, Promise<void>>();
  /** The latest last. */
  readonly #lookedAt = new Set<number>();

  constructor(readonly pageSize: number) {}

  get lastLookedAt(): number[] {
    return [...this.#lookedAt].slice(-USED_PAGES);
  }

  pageOf(index: number): number {
    return Math.floor(index / this.pageSize);
  }

  rowAt(index: number): T | undefined {
    return this.pages.get(this.pageOf(index))?.[index % this.pageSize];
  }

  /** Where each page that has a record has it. */
  indexesOf(record: T): number[] {
    return [...this.pages]
      .filter(([, rows]) => rows.includes(record))
      .map(([page, rows]) => page * this.pageSize + rows.indexOf(record));
  }

  *rowsByIndex(): Iterable<[number, T]> {
    for (const [page, rows] of this.pages) {
      for (const [at, row] of rows.entries()) yield [page * this.pageSize + at, row];
    }
  }

  lookAt(page: number): void {
    this.#lookedAt.delete(page);
    this.#lookedAt.add(page);
  }

  /** Takes a page in. To make room it lets go of the oldest that has none of the `needed` indexes. */
  keep(page: number, rows: T[], needed: number[]): void {
    this.pages.set(page, rows);
    if (this.pages.size <= KEPT_PAGES) return;
    const isSpare = (number: number) => !needed.some((at) => this.pageOf(at) === number);
    this.#forget([...this.pages.keys()].find(isSpare)!);
  }

  /** Lets go of the pages that follow a page without a gap, so that they are fetched again. */
  forgetAfter(page: number): void {
    for (let next = page + 1; this.pages.has(next); next++) this.#forget(next);
  }

  #forget(page: number): void {
    this.pages.delete(page);
    this.requests.delete(page);
  }
}
