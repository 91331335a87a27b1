import { createHash } from 'node:crypto';
import type { Dialect } from '../dialects/dialect.js';
import { quoteTable } from '../dialects/sql.js';
import type { ColumnInfo, TableInfo } from '../dialects/table-info.js';
import { columnNamed } from '../repository/mapping/table.js';
import type { ColumnSpec, TableSpec } from './table-specs.js';

/** One statement of a plan. With `orElse`, data that is in its way is reported, and the plan goes on. */
export interface SchemaStep {
  statement: string;
  orElse?: string;
}

export interface SchemaPlan {
  steps: SchemaStep[];
  warnings: string[];
}

/** Kinds of column that take any field, and those that can stand in for each other. */
const CATCH_ALLS = ['json', 'unknown', 'blob', 'text'];
const FAMILIES = [
  ['string', 'text', 'bytes'],
  ['integer', 'bigint', 'number', 'decimal', 'boolean'],
  ['date', 'datetime', 'localdatetime'],
  ['time'],
];

/** Databases cut or refuse names past 63 characters. */
function constraintName(table: string, columns: string[], suffix: string): string {
  const name = `${table}_${columns.join('_')}_${suffix}`;
  return Buffer.byteLength(name) < 64 ? name : `${suffix}_${createHash('sha1').update(name).digest('hex')}`;
}

/** How a column that exists falls short of its field, or exceeds it. Neither is ever changed. */
function mismatch(spec: ColumnSpec, info: ColumnInfo): string | undefined {
  const fits =
    CATCH_ALLS.includes(info.kind) ||
    FAMILIES.some((family) => family.includes(spec.type) && family.includes(info.kind));
  if (!fits) return `is ${info.sqlType}, but its field is ${spec.type}`;
  if (spec.length && info.length && spec.length !== info.length)
    return `holds ${info.length} characters, but its field ${spec.length}`;
  if (
    spec.scale !== undefined &&
    info.scale !== undefined &&
    info.kind === 'decimal' &&
    (spec.scale !== info.scale || (spec.precision ?? 0) > info.precision!)
  ) {
    return `is ${info.sqlType}, but its field has ${spec.precision ?? 19} digits and ${spec.scale} places`;
  }
  return undefined;
}

type ForeignKeySpec = TableSpec['foreignKeys'][number];

class Planner {
  readonly steps: SchemaStep[] = [];
  /** Foreign keys come last, so that tables may refer to each other. */
  readonly lastSteps: SchemaStep[] = [];
  readonly warnings: string[] = [];
  /** The foreign keys that are declared along with their table or their column. */
  readonly #inlined = new Set<ForeignKeySpec>();

  constructor(
    readonly dialect: Dialect,
    readonly found: Map<TableSpec, TableInfo | undefined>,
  ) {}

  plan(table: TableSpec): void {
    const info = this.found.get(table);
    if (info) table.fitTo?.(info);
    if (info) this.#completeTable(table, info);
    else this.#createTable(table);
    for (const column of table.columns) if (this.#lacksIndex(table, column)) this.#addIndex(table, column);
    for (const key of table.foreignKeys)
      if (this.#lacksForeignKey(table, key)) this.#addForeignKey(table, key);
  }

  #nameOf(table: TableSpec): string {
    return quoteTable(this.dialect.quote, table);
  }

  #existing(table: TableSpec, name: string): ColumnInfo | undefined {
    const info = this.found.get(table);
    return info && columnNamed(info, name);
  }

  /** Some columns' names, as their table spells them. */
  #list(table: TableSpec, names: string[]): string {
    return names.map((name) => this.dialect.quote(this.#existing(table, name)?.name ?? name)).join(', ');
  }

  #references({ parent, targets, cascades }: ForeignKeySpec): string {
    const action = cascades ? ' on delete cascade' : '';
    return `references ${this.#nameOf(parent)} (${this.#list(parent, targets)})${action}`;
  }

  /** MySQL wants a foreign key's type and collation to be exactly its parent's. */
  #typeOf(table: TableSpec, column: ColumnSpec): string {
    const { dialect } = this;
    if (column.holdsBytes) return dialect.bytesType;
    const key = table.foreignKeys.find(({ columns }) => columns.includes(column.name));
    const name = key?.targets[key.columns.indexOf(column.name)];
    const target = key?.parent.columns.find((candidate) => candidate.name === name);
    if (!key || !target || target === column)
      return column.isSerial
        ? dialect.serialKey(column.type as 'integer').split(' ')[0]!
        : dialect.columnType(column);
    const info = this.#existing(key.parent, target.name);
    if (!info) return this.#typeOf(key.parent, target);
    return info.collation && dialect.keysShareCollation
      ? `${info.sqlType} collate ${info.collation}`
      : info.sqlType;
  }

  #createTable(table: TableSpec): void {
    const { quote, serialKey, altersConstraints, tableOptions } = this.dialect;
    const serial = table.columns.find(({ isSerial }) => isSerial);
    const parts = table.columns.map((column) => {
      if (column === serial) return `${quote(column.name)} ${serialKey(column.type as 'integer')}`;
      return `${quote(column.name)} ${this.#typeOf(table, column)}${column.isRequired ? ' not null' : ''}`;
    });
    if (!serial && table.key.length) parts.push(`primary key (${this.#list(table, table.key)})`);
    for (const key of altersConstraints ? [] : table.foreignKeys) {
      parts.push(`foreign key (${this.#list(table, key.columns)}) ${this.#references(key)}`);
      this.#inlined.add(key);
    }
    this.steps.push({
      statement: `create table ${this.#nameOf(table)} (\n  ${parts.join(',\n  ')}\n)${tableOptions}`,
    });
  }

  #completeTable(table: TableSpec, info: TableInfo): void {
    if (info.weakness) this.warnings.push(`${table.name} ${info.weakness}`);
    for (const column of table.columns) {
      const present = this.#existing(table, column.name);
      const isKey = table.key.includes(column.name);
      const problem = present ? mismatch(column, present) : isKey && 'is missing, and a key cannot be added';
      if (problem) this.warnings.push(`${table.name}.${column.name} ${problem}. It was left as it is.`);
      else if (!present) this.#addColumn(table, column);
    }
    const wanted = table.columns.map(({ name }) => this.#existing(table, name));
    for (const column of info.columns.filter((each) => !wanted.includes(each))) {
      const needsValue =
        !column.nullable && column.default === undefined && !column.isSerial && !column.isGenerated;
      const catchText = needsValue ? ', but it needs a value, so no record can be added' : '';
      this.warnings.push(`${table.name}.${column.name} is in no model. It was kept${catchText}.`);
    }
  }

  /** The rows that are there have no value for it, so an added column always allows null. */
  #addColumn(table: TableSpec, column: ColumnSpec): void {
    const { quote, altersConstraints } = this.dialect;
    const key = altersConstraints
      ? undefined
      : table.foreignKeys.find(({ columns }) => `${columns}` === column.name);
    if (key) this.#inlined.add(key);
    const definition = `${quote(column.name)} ${this.#typeOf(table, column)}${key ? ` ${this.#references(key)}` : ''}`;
    this.steps.push({ statement: `alter table ${this.#nameOf(table)} add column ${definition}` });
  }

  #lacksIndex(table: TableSpec, { name, isUnique, isIndexed }: ColumnSpec): boolean {
    const info = this.found.get(table);
    const indexes = [{ columns: info?.key ?? table.key, isUnique: true }, ...(info?.indexes ?? [])];
    const isCovered = indexes.some((index) => {
      const leading = isUnique ? index.columns : index.columns.slice(0, 1);
      return this.#list(table, leading) === this.#list(table, [name]) && (index.isUnique || !isUnique);
    });
    const isOnlyKeyPart =
      !isUnique && table.key.includes(name) && !table.foreignKeys.some(({ columns }) => columns[0] === name);
    return isIndexed && !isCovered && !isOnlyKeyPart;
  }

  #addIndex(table: TableSpec, { name, isUnique }: ColumnSpec): void {
    const { quote } = this.dialect;
    const index = quote(constraintName(table.name, [name], isUnique ? 'unique' : 'index'));
    this.steps.push({
      statement: `create ${isUnique ? 'unique ' : ''}index ${index} on ${this.#nameOf(table)} (${this.#list(table, [name])})`,
      orElse:
        this.found.get(table) && `${table.name}.${name} could not be ${isUnique ? 'made unique' : 'indexed'}`,
    });
  }

  #lacksForeignKey(table: TableSpec, key: ForeignKeySpec): boolean {
    const existing = this.found.get(table)?.foreignKeys ?? [];
    const isSame = ({ columns }: { columns: string[] }) =>
      this.#list(table, columns) === this.#list(table, key.columns);
    return !this.#inlined.has(key) && !existing.some(isSame);
  }

  #addForeignKey(table: TableSpec, key: ForeignKeySpec): void {
    const { quote, altersConstraints } = this.dialect;
    const orElse = `${table.name}.${key.columns} could not be made a foreign key to ${key.parent.name}`;
    const name = quote(constraintName(table.name, key.columns, 'foreign'));
    const constraint = `constraint ${name} foreign key (${this.#list(table, key.columns)}) ${this.#references(key)}`;
    if (altersConstraints)
      this.lastSteps.push({ statement: `alter table ${this.#nameOf(table)} add ${constraint}`, orElse });
    else this.warnings.push(`${orElse}: SQLite would have to rebuild the table.`);
  }
}

/** Works out what is missing from a database. `found` has what it says of each table that exists. */
export function planSchema(
  dialect: Dialect,
  specs: TableSpec[],
  found: Map<TableSpec, TableInfo | undefined>,
): SchemaPlan {
  const planner = new Planner(dialect, found);
  const schemas = new Set(specs.map(({ schema }) => schema));
  for (const schema of schemas) {
    const isKnown = specs.some((table) => table.schema === schema && found.get(table));
    if (schema && !isKnown)
      planner.steps.push({ statement: `create schema if not exists ${dialect.quote(schema)}` });
  }
  for (const table of specs) planner.plan(table);
  return { steps: [...planner.steps, ...planner.lastSteps], warnings: planner.warnings };
}
