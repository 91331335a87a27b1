import { observe } from '../../../model/observe/observe.js';
import type { Aggregate } from '../../../store/store.js';
import type { Column } from '../column.js';

/** How a person has arranged a grid's columns, by their paths. It is a stored format. */
interface Arrangement {
  order: string[];
  hidden: string[];
  frozen: string[];
  widths: Record<string, number>;
  /** A blank takes away a total that the grid's options ask for. */
  totals: Record<string, Aggregate | ''>;
}

const STORAGE_PREFIX = 'formbinding:grid:';
const AGGREGATES = ['sum', 'avg', 'min', 'max', ''];

const untouched = (): Arrangement => ({ order: [], hidden: [], frozen: [], widths: {}, totals: {} });
const pathsIn = (list: unknown) => (Array.isArray(list) ? list.map(String) : []);

function entriesIn<V>(object: unknown, isValid: (value: never) => boolean): Record<string, V> {
  return Object.fromEntries(
    Object.entries(Object(object) as Record<string, never>).filter(([, value]) => isValid(value)),
  );
}

/** What cannot be read, as where storage is switched off, counts as never arranged. */
function recall(view: Window | null, name: string): Arrangement {
  try {
    const stored = JSON.parse(view!.localStorage.getItem(STORAGE_PREFIX + name)!) as Arrangement;
    return {
      order: pathsIn(stored.order),
      hidden: pathsIn(stored.hidden),
      frozen: pathsIn(stored.frozen),
      widths: entriesIn(stored.widths, (width) => width > 0),
      totals: entriesIn(stored.totals, (total) => AGGREGATES.includes(total)),
    };
  } catch {
    return untouched();
  }
}

/** Which columns show, in which order and how wide, and which stay in view. A watcher that asks follows it. */
export class ColumnLayout<T extends object> {
  readonly #state = observe({ revision: 0 });
  #arrangement: Arrangement;

  constructor(
    readonly view: Window | null,
    /** Its name in the browser's storage, if it is remembered. */
    readonly name: string | undefined,
    readonly usualTotals: Record<string, Aggregate | undefined> = {},
  ) {
    this.#arrangement = name ? recall(view, name) : untouched();
  }

  get revision(): number {
    return this.#state.revision;
  }

  /** All columns in their order, which has the frozen ones first. */
  ordered(columns: Column<T>[]): Column<T>[] {
    const places = new Map(this.#current.order.map((path, at) => [path, at]));
    const placeOf = (column: Column<T>) => places.get(column.path) ?? places.size;
    return columns.toSorted((a, b) => +this.isFrozen(b) - +this.isFrozen(a) || placeOf(a) - placeOf(b));
  }

  shown(columns: Column<T>[]): Column<T>[] {
    const all = this.ordered(columns);
    const shown = all.filter((column) => !this.isHidden(column));
    return shown.length ? shown : all;
  }

  isHidden({ path }: Column<T>): boolean {
    return this.#current.hidden.includes(path);
  }

  isFrozen({ path }: Column<T>): boolean {
    return this.#current.frozen.includes(path);
  }

  widthOf({ path }: Column<T>): number | undefined {
    const { widths } = this.#current;
    return Object.hasOwn(widths, path) ? widths[path] : undefined;
  }

  totalOf({ path }: Column<T>): Aggregate | undefined {
    const totals = { ...this.usualTotals, ...this.#current.totals };
    return (Object.hasOwn(totals, path) && totals[path]) || undefined;
  }

  /** Adds a column to the hidden or the frozen ones, or takes it out. */
  turn(list: 'hidden' | 'frozen', { path }: Column<T>): void {
    const paths = this.#arrangement[list];
    this.#change({
      [list]: paths.includes(path) ? paths.filter((other) => other !== path) : [...paths, path],
    });
  }

  /** Puts a column in another's place. Among frozen ones it is frozen too. */
  move(column: Column<T>, to: Column<T>, all: Column<T>[]): void {
    const order = this.ordered(all).map(({ path }) => path);
    const place = order.indexOf(to.path);
    order.splice(order.indexOf(column.path), 1);
    order.splice(place, 0, column.path);
    if (this.isFrozen(column) !== this.isFrozen(to)) this.turn('frozen', column);
    this.#change({ order });
  }

  setWidth({ path }: Column<T>, width: number): void {
    this.#change({ widths: { ...this.#arrangement.widths, [path]: width } });
  }

  setTotal({ path }: Column<T>, total: Aggregate | ''): void {
    this.#change({ totals: { ...this.#arrangement.totals, [path]: total } });
  }

  reset(): void {
    this.#change(untouched());
  }

  get #current(): Arrangement {
    void this.#state.revision;
    return this.#arrangement;
  }

  #change(changes: Partial<Arrangement>): void {
    this.#arrangement = { ...this.#arrangement, ...changes };
    this.#state.revision++;
    try {
      if (this.name)
        this.view?.localStorage.setItem(STORAGE_PREFIX + this.name, JSON.stringify(this.#arrangement));
    } catch {
      // Where storage is full or switched off, the layout lasts as long as the grid.
    }
  }
}
