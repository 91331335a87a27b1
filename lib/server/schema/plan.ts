import { createHash } from 'node:crypto';
import type { ColumnInfo, Dialect, TableInfo } from '../dialects/dialect.js';
import { columnNamed } from '../repository/mapping/table.js';
import type { ColumnSpec, TableSpec } from './table-specs.js';

/** One statement of a plan. With `orElse`, data that is in its way is reported, and the plan goes on. */
export interface SchemaStep {
  sql: string;
  orElse?: string;
}

export interface SchemaPlan {
  steps: SchemaStep[];
  warnings: string[];
}

const FAMILIES = [
  ['string', 'text', 'bytes'],
  ['integer', 'bigint', 'number', 'decimal', 'boolean'],
  ['date', 'datetime'],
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
    /^(json|unknown|blob|text)$/.test(info.kind) ||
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

/** Works out what is missing from a database. `found` has what it says of each table that exists. */
export function planSchema(
  dialect: Dialect,
  specs: TableSpec[],
  found: Map<TableSpec, TableInfo | undefined>,
): SchemaPlan {
  const { quote } = dialect;
  const [steps, later, warnings]: [SchemaStep[], SchemaStep[], string[]] = [[], [], []];
  const existing = (table: TableSpec, name: string) =>
    found.get(table) && columnNamed(found.get(table)!, name);
  const list = (table: TableSpec, names: string[]) =>
    names.map((name) => quote(existing(table, name)?.name ?? name)).join(', ');
  const references = (parent: TableSpec) => `references ${quote(parent.name)} (${list(parent, parent.key)})`;

  /** MySQL wants a foreign key's type and collation to be exactly its parent's. */
  const typeOf = (table: TableSpec, column: ColumnSpec): string => {
    const key = table.foreignKeys.find(({ columns }) => columns.includes(column.name));
    const name = key?.parent.key[key.columns.indexOf(column.name)];
    const target = key?.parent.columns.find((candidate) => candidate.name === name);
    if (!key || !target || target === column)
      return column.isSerial
        ? dialect.serialKey(column.type as 'integer').split(' ')[0]!
        : dialect.columnType(column);
    const info = existing(key.parent, name!);
    return info
      ? info.sqlType + (info.collation && dialect.name === 'mysql' ? ` collate ${info.collation}` : '')
      : typeOf(key.parent, target);
  };

  for (const table of specs) {
    const info = found.get(table);
    const name = quote(table.name);
    if (!info) {
      const serial = table.columns.find(({ isSerial }) => isSerial);
      const parts = table.columns.map(
        (column) =>
          `${quote(column.name)} ${column === serial ? dialect.serialKey(column.type as 'integer') : typeOf(table, column) + (column.isRequired ? ' not null' : '')}`,
      );
      if (!serial && table.key.length) parts.push(`primary key (${list(table, table.key)})`);
      if (!dialect.altersConstraints)
        parts.push(
          ...table.foreignKeys.map(
            ({ columns, parent }) => `foreign key (${list(table, columns)}) ${references(parent)}`,
          ),
        );
      steps.push({ sql: `create table ${name} (\n  ${parts.join(',\n  ')}\n)${dialect.tableOptions}` });
    }
    const inlined = new Set<unknown>();
    for (const column of info ? table.columns : []) {
      const present = existing(table, column.name);
      const problem = present
        ? mismatch(column, present)
        : table.key.includes(column.name) && 'is missing, and a key cannot be added';
      if (problem) warnings.push(`${table.name}.${column.name} ${problem}. It was left as it is.`);
      if (present || problem) continue;
      const key = dialect.altersConstraints
        ? undefined
        : table.foreignKeys.find(({ columns }) => `${columns}` === column.name);
      inlined.add(key);
      // The rows that are there have no value for it, so an added column always allows null.
      steps.push({
        sql: `alter table ${name} add column ${quote(column.name)} ${typeOf(table, column)}${key ? ` ${references(key.parent)}` : ''}`,
      });
    }
    for (const column of info?.columns ?? []) {
      if (table.columns.some((wanted) => existing(table, wanted.name) === column)) continue;
      const blocks =
        !column.nullable && column.default === undefined && !column.isSerial && !column.isGenerated;
      warnings.push(
        `${table.name}.${column.name} is in no model. It was kept${blocks ? ', but it needs a value, so no record can be added' : ''}.`,
      );
    }

    const indexes = [{ columns: info?.key ?? table.key, isUnique: true }, ...(info?.indexes ?? [])];
    for (const { name: column, isUnique, isIndexed } of table.columns) {
      const isCovered = indexes.some(
        (index) =>
          list(table, index.columns.slice(0, isUnique ? undefined : 1)) === list(table, [column]) &&
          (index.isUnique || !isUnique),
      );
      if (
        !isIndexed ||
        isCovered ||
        (!isUnique &&
          table.key.includes(column) &&
          !table.foreignKeys.some(({ columns }) => columns[0] === column))
      )
        continue;
      steps.push({
        sql: `create ${isUnique ? 'unique ' : ''}index ${quote(constraintName(table.name, [column], isUnique ? 'unique' : 'index'))} on ${name} (${list(table, [column])})`,
        orElse: info && `${table.name}.${column} could not be ${isUnique ? 'made unique' : 'indexed'}`,
      });
    }
    for (const key of table.foreignKeys) {
      const { columns, parent } = key;
      if (
        inlined.has(key) ||
        (info
          ? info.foreignKeys.some((other) => list(table, other.columns) === list(table, columns))
          : !dialect.altersConstraints)
      )
        continue;
      const orElse = `${table.name}.${columns} could not be made a foreign key to ${parent.name}`;
      const sql = `alter table ${name} add constraint ${quote(constraintName(table.name, columns, 'foreign'))} foreign key (${list(table, columns)}) ${references(parent)}`;
      if (dialect.altersConstraints) later.push({ sql, orElse });
      else warnings.push(`${orElse}: SQLite would have to rebuild the table.`);
    }
  }
  // Foreign keys come last, so that tables may refer to each other.
  return { steps: [...steps, ...later], warnings };
}
