import type { Field, Model } from '../../../model/field.js';
import { simplify } from '../../../model/convention/names.js';
import type { Plain } from '../../../store/snapshot.js';
import { decoderOf } from './column-values.js';
import { wantedColumns, type Wanted } from './columns.js';
import type { Column, Dialect } from '../../dialects/dialect.js';
import { quoteTable, type Row } from '../../dialects/sql.js';
import type { ColumnInfo, TableInfo } from '../../dialects/table-info.js';

/** A field's column in a table that exists. */
export interface Mapped extends Column, Wanted {
  /** Its name in a result. */
  alias: string;
  decode(raw: unknown): unknown;
}

/** A list of records in another table, and the columns there that hold this table's key. */
export interface Detail {
  field: Field;
  table: Table;
  link: Mapped[];
}

/** A list of keys in a link table, and the columns there that hold this table's key and those. */
export interface Link {
  field: Field;
  table: Table;
  from: Mapped;
  to: Mapped;
}

/** A table's column for a field: the one of that name, else the one that differs only in case and separators. */
export function columnNamed(info: TableInfo, name: string): ColumnInfo | undefined {
  const similar = info.columns.filter((column) => simplify(column.name) === simplify(name));
  return (
    info.columns.find((column) => column.name === name) ?? (similar.length === 1 ? similar[0] : undefined)
  );
}

export function valueAt(plain: Plain, { steps }: Wanted): unknown {
  if (steps.length === 1) return plain[steps[0]!];
  return steps.reduce<unknown>((owner, step) => (owner ? (owner as Plain)[step] : null), plain);
}

export function setValueAt(plain: Plain, { steps }: Wanted, value: unknown): void {
  let owner = plain;
  for (let at = 0; at < steps.length - 1; at++) {
    owner[steps[at]!] ??= {};
    owner = owner[steps[at]!] as Plain;
  }
  owner[steps.at(-1)!] = value;
}

export function valuesOf(plain: Plain, columns: Mapped[]): unknown[] {
  return columns.map((column) => valueAt(plain, column));
}

/** What a column that holds null is read as. */
function blankOf({ field }: Mapped): unknown {
  return field.list && field.initial ? [] : null;
}

/** A nested object that a new record lacks is null again when all its columns are. */
function dropEmptyObjects(model: Model, plain: Plain): boolean {
  let isEmpty = true;
  for (const { name, model: inner, list, initial } of model.fields) {
    const value = plain[name];
    const isNested = inner && !list && value;
    if (isNested ? !dropEmptyObjects(inner, value as Plain) : (value ?? null) !== null) isEmpty = false;
    else if (isNested && !initial) plain[name] = null;
  }
  return isEmpty;
}

/** A model laid over the table that holds it. */
export class Table {
  readonly sql: string;
  readonly columns: Mapped[] = [];
  readonly keys: Mapped[];
  readonly details: Detail[] = [];
  readonly links: Link[] = [];
  readonly #hasObjects: boolean;
  #selected: string | undefined;
  #family: Table[] | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly model: Model,
    readonly info: TableInfo,
    /** The same for every connection to this very table. */
    readonly origin: object,
  ) {
    this.sql = quoteTable(dialect.quote, info);
    for (const wanted of wantedColumns(model)) this.add(wanted);
    this.keys = model.keys.map(({ name }) => this.column(name)!);
    this.#hasObjects = this.columns.some(({ steps }) => steps.length > 1);
  }

  column(path: string): Mapped | undefined {
    return this.columns.find((column) => column.path === path);
  }

  /** Whether a record has more rows than its own. */
  get hasLists(): boolean {
    return this.details.length > 0 || this.links.length > 0;
  }

  linkOf(field: Field): Link {
    return this.links.find((link) => link.field === field)!;
  }

  /** Whether another list of these records is kept in a link's table too. */
  sharesTable(link: Link): boolean {
    return this.family.some((other) => other !== link.table && other.origin === link.table.origin);
  }

  add(wanted: Wanted): Mapped {
    const { name } = this.model.Class;
    const info = columnNamed(this.info, wanted.name);
    if (!info) {
      throw new Error(
        `${name}.${wanted.path} has no column "${wanted.name}" in ${this.info.name}. Run ensureSchema, or name its column.`,
      );
    }
    const column = { ...wanted, info, sql: this.dialect.quote(info.name) };
    const mapped = { ...column, alias: `c${this.columns.length}`, decode: decoderOf(column, name) };
    this.columns.push(mapped);
    this.#selected = undefined;
    return mapped;
  }

  /** What follows `select` to read every column. */
  get selected(): string {
    this.#selected ??= this.selectList(this.columns);
    return this.#selected;
  }

  selectList(columns: Mapped[]): string {
    return columns.map((column) => `${this.dialect.select(column)} as ${column.alias}`).join(', ');
  }

  /** This table and those of its details and links, to any depth. */
  get family(): Table[] {
    if (this.#family) return this.#family;
    const tables = new Set<Table>([this]);
    for (const { details, links } of tables)
      for (const { table } of [...details, ...links]) tables.add(table);
    this.#family = [...tables];
    return this.#family;
  }

  /** A row as a snapshot, without its details. */
  decode(row: Row): Plain {
    const plain: Plain = {};
    for (const column of this.columns) {
      const raw = row[column.alias];
      const value = raw === null || raw === undefined ? blankOf(column) : column.decode(raw);
      if (this.#hasObjects) setValueAt(plain, column, value);
      else plain[column.field.name] = value;
    }
    if (this.#hasObjects) dropEmptyObjects(this.model, plain);
    return plain;
  }

  /** Gives the blank lists and nested objects of a snapshot the form in which they will be read. */
  settleBlanks(plain: Plain): void {
    for (const column of this.columns) {
      const mayChange = column.field.list || column.steps.length > 1;
      if (mayChange && valueAt(plain, column) === null) setValueAt(plain, column, blankOf(column));
    }
    if (this.#hasObjects) dropEmptyObjects(this.model, plain);
  }
}
