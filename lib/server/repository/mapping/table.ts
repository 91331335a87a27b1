import type { Field, Model } from '../../../model/field.js';
import { simplify } from '../../../model/convention/names.js';
import { isDetail } from '../../../store/keys.js';
import type { Plain } from '../../../store/snapshot.js';
import { decoderOf } from './column-values.js';
import { linkColumns, tableNameOf, wantedColumns, type Wanted } from './columns.js';
import type { Database } from '../../connection/database.js';
import type { Column, ColumnInfo, Dialect, Row, TableInfo } from '../../dialects/dialect.js';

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
  for (let at = 0; at < steps.length - 1; at++) owner = (owner[steps[at]!] ??= {}) as Plain;
  owner[steps.at(-1)!] = value;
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
  readonly #hasObjects: boolean;
  #selected: string | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly model: Model,
    readonly info: TableInfo,
  ) {
    this.sql = dialect.quote(info.name);
    for (const wanted of wantedColumns(model)) this.add(wanted);
    this.keys = model.keys.map(({ name }) => this.column(name)!);
    this.#hasObjects = this.columns.some(({ steps }) => steps.length > 1);
  }

  column(path: string): Mapped | undefined {
    return this.columns.find((column) => column.path === path);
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
    this.#selected = undefined;
    return this.columns[
      this.columns.push({ ...column, alias: `c${this.columns.length}`, decode: decoderOf(column, name) }) - 1
    ]!;
  }

  /** What follows `select` to read every column. */
  get selected(): string {
    return (this.#selected ??= this.columns
      .map((column) => `${this.dialect.select(column)} as ${column.alias}`)
      .join(', '));
  }

  /** A row as a snapshot, without its details. */
  decode(row: Row): Plain {
    const plain: Plain = {};
    for (const column of this.columns) {
      const raw = row[column.alias];
      const value =
        raw === null ? (column.field.list && column.field.initial ? [] : null) : column.decode(raw);
      if (this.#hasObjects) setValueAt(plain, column, value);
      else plain[column.field.name] = value;
    }
    if (this.#hasObjects) dropEmptyObjects(this.model, plain);
    return plain;
  }
}

async function mapTable(database: Database, model: Model, mapped: Map<Model, Table>): Promise<Table> {
  const name = tableNameOf(model);
  const info = await database.inspect(name);
  if (!info)
    throw new Error(`${model.Class.name} has no table "${name}" in this database. Run ensureSchema first.`);
  const table = new Table(database.dialect, model, info);
  mapped.set(model, table);
  for (const field of model.fields.filter((candidate) => isDetail(candidate) && !candidate.computed)) {
    const rows = mapped.get(field.model!) ?? (await mapTable(database, field.model!, mapped));
    table.details.push({
      field,
      table: rows,
      link: linkColumns(model, field).map((wanted) => rows.column(wanted.path) ?? rows.add(wanted)),
    });
  }
  return table;
}

const tables = new WeakMap<object, WeakMap<Model, Table>>();

/** A model's table. The database is asked about it once for each Knex instance. */
export async function tableOf(database: Database, model: Model): Promise<Table> {
  let table = tables.get(database.pool)?.get(model);
  if (!table) {
    table = await mapTable(database, model, new Map());
    tables.set(database.pool, (tables.get(database.pool) ?? new WeakMap()).set(model, table));
  }
  return table;
}

export function forgetTables(database: Database): void {
  tables.delete(database.pool);
}
