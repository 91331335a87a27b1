import type { Model } from '../../model/field.js';
import { StoreError } from '../../store/errors.js';
import type { Query, Store, Where } from '../../store/store.js';
import { storedKey } from '../../store/tracking.js';

// A database finds an offset by passing every row before it. In a list that is in the order of its key, a deep page
// is found sooner from the key of a page beside it, or by counting from the far end.

/** From this offset on, it pays. */
const DEEP_OFFSET = 10_000;

/** A page that is wanted, and what is known of its list. */
export interface WantedPage<T> {
  query: Query<T>;
  offset: number;
  size: number;
  /** The pages on either side, where they are at hand. */
  before?: T[];
  after?: T[];
  /** How many rows the store has, unless changes may have been saved since it was asked. */
  total?: number;
}

/** A page's rows. With `breaksOff`, the page after it does not go on where it ends, as others have changed the list. */
export interface FetchedPage<T> {
  rows: T[];
  breaksOff?: boolean;
}

/** Fetches pages that lie far into a long list. */
export class DeepPages<T extends object> {
  constructor(
    readonly store: Pick<Store<T>, 'find'>,
    readonly model: Model,
  ) {}

  /** Whether a page is deep, in a list that is in the order of a single whole number, and not filtered by that. */
  suits({ orderBy = {}, where = {} }: Query<T>, offset: number): boolean {
    const [key, second] = this.model.keys;
    const isNumbered = !second && (key?.type === 'integer' || key?.type === 'bigint');
    if (offset < DEEP_OFFSET || !isNumbered || key.name in where) return false;
    return Object.keys(orderBy).every((path) => path === key.name);
  }

  /** Undefined where the page has to be fetched by its offset. */
  async fetch(page: WantedPage<T>): Promise<FetchedPage<T> | undefined> {
    try {
      return page.before?.length === page.size ? await this.#forwards(page) : await this.#backwards(page);
    } catch (error) {
      // A key that is hidden from this user cannot be asked about.
      if (error instanceof StoreError && error.status === 400) return undefined;
      throw error;
    }
  }

  /** Where this closes a gap, one more row shows whether the two sides meet. */
  async #forwards({ query, size, before, after }: WantedPage<T>): Promise<FetchedPage<T>> {
    const next = after?.[0];
    const where = this.#beyond(query, before!.at(-1)!, this.#isDescending(query) ? 'lt' : 'gt');
    const rows = await this.store.find({ ...query, where, limit: next ? size + 1 : size });
    const meets = next && rows[size] && this.#keyOf(rows[size]) === this.#keyOf(next);
    return { rows: rows.slice(0, size), breaksOff: next && !meets };
  }

  async #backwards(page: WantedPage<T>): Promise<FetchedPage<T> | undefined> {
    const { query, offset, size, after, total = 0 } = page;
    const isDescending = this.#isDescending(query);
    const reversed = { ...query, orderBy: { [this.model.keys[0]!.name]: isDescending ? 'asc' : 'desc' } };
    const read = async (part: Query<T>) => {
      const rows = await this.store.find({ ...(reversed as Query<T>), ...part });
      return rows.length === part.limit ? { rows: rows.reverse() } : undefined;
    };
    if (after?.[0])
      return read({ where: this.#beyond(query, after[0], isDescending ? 'gt' : 'lt'), limit: size });
    const left = total - offset;
    if (left <= 0 || left > offset) return undefined;
    return read({ offset: Math.max(left - size, 0), limit: Math.min(left, size) });
  }

  #isDescending({ orderBy = {} }: Query<T>): boolean {
    return Object.values(orderBy).includes('desc');
  }

  #keyOf(record: T): unknown {
    return storedKey(this.model, record)[0] ?? null;
  }

  #beyond({ where }: Query<T>, record: T, operator: 'gt' | 'lt'): Where<T> {
    const { name } = this.model.keys[0]!;
    return { ...where, [name]: { [operator]: this.#keyOf(record) } } as Where<T>;
  }
}
