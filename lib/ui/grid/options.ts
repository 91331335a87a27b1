import type { BindingOptions } from '../../binding/options.js';
import type { BindableOptions } from '../../model/field.js';
import type { Path } from '../../model/paths.js';
import type { Totals } from '../../store/store.js';
import type { ControlChoice } from '../control-markup.js';

/** One column. */
export interface ColumnOptions<T> extends Pick<BindableOptions, 'label' | 'parse' | 'format' | 'options'> {
  path: Path<T>;
  /** In pixels. Columns without one share what is left. */
  width?: number;
  /** For the whole column, or cell by cell. */
  readOnly?: boolean | ((record: T) => boolean);
  /** An input type or a tag name; or a function that gives one, or an element, for each cell. */
  editor?: string | ((record: T) => ControlChoice | Element | undefined);
  /** What a cell shows, in place of its text. It runs again when what it read changes. */
  template?(record: T, text: string): Node | string | undefined;
}

/** A row above the data, whose cells are editors that always show. */
export interface PinnedRow {
  /** Holds the cells' values, under the columns' paths. */
  record: object;
  /** What the row is for, as in "Filter". Its editors are labelled by this and their column. */
  label?: string;
  /** A column's editor in this row: what differs from the column's own, or false for none. */
  cell?(
    path: string,
  ):
    | (Pick<BindableOptions, 'control' | 'options' | 'parse' | 'format'> & { type?: 'string' })
    | false
    | undefined;
}

/** What a grid is asked to show, as texts that can go in a URL. */
export interface GridView {
  search: string;
  /** What is in the row of filters, by path. */
  filters: Record<string, string>;
  sort?: { path: string; direction: 'asc' | 'desc' };
}

/** What `new Grid` takes. */
export interface GridOptions<T> extends Pick<BindingOptions, 'lookup'> {
  /** Default: every property of the model, or every key of the first 1,000 rows. */
  columns?: (Path<T> | ColumnOptions<T>)[];
  /** What a screen reader calls the grid. */
  label?: string;
  readOnly?: boolean;
  /** Whether there is a row for a new record. Default true. */
  canAdd?: boolean;
  canDelete?: boolean;
  /** `row` saves a record on leaving it. Default `batch`, which waits for Save. */
  save?: 'row' | 'batch';
  pinned?: PinnedRow[];
  /** Whether there is a search box. Default true. */
  search?: boolean;
  /** Adds a pinned row that filters by column. */
  filters?: boolean;
  /** A footer with totals of all the records that pass the filter: `{ amount: 'sum' }`. */
  totals?: Totals<T>;
  /** The search, filters and order to start with. */
  view?: Partial<GridView>;
  /** Lets a person hide, move and freeze columns, and keeps that in the browser under this name. */
  remember?: string;
  /** Gives each row an arrow that opens its record, as Alt+Enter does, and Enter where a cell cannot be edited. */
  onOpen?(record: T): void;
  /** Asked before rows are removed. Default: the browser's `confirm`, where they are deleted at once. */
  confirmDelete?(records: T[]): boolean | Promise<boolean>;
  /** False leaves out the bar below, with its buttons and messages. */
  toolbar?: boolean;
  /** In pixels. Default 32. */
  rowHeight?: number;
}
