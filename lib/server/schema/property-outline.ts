import type { TypeName } from '../../model/field.js';
import type { StoredType } from '../../model/values/value-types.js';
import type { Oddity } from '../dialects/dialect.js';
import { holdsText, type ColumnInfo, type TableInfo } from '../dialects/table-info.js';
import { ANY_SCALE, decoderOf } from '../repository/mapping/column-values.js';

/** A column as a property, apart from its relations. */
export interface ColumnOutline {
  name: string;
  column: string;
  type: TypeName;
  values?: string[];
  key?: boolean;
  generated?: false;
  unique?: boolean;
  readOnly?: boolean;
  nullable: boolean;
  /** It needs a value that nothing else supplies, and '' is none. */
  required: boolean;
  /** In JSON's form. Undefined where the database fills it in. */
  default: unknown;
  maxLength?: number;
  precision?: number;
  scale?: number;
}

/** What is known of a column besides its declaration. */
export interface ColumnFacts {
  name: string;
  table: TableInfo;
  isView: boolean;
  oddities: Set<Oddity>;
  zoneless?: 'utc' | 'local';
}

/** The type for each thing that a column's own type could not hold. The first that applies counts. */
const TYPE_BY_ODDITY: Partial<Record<Oddity, StoredType>> = {
  bytes: 'string',
  text: 'string',
  fractions: 'number',
  longIntegers: 'bigint',
  integers: 'integer',
};

function typeOf(info: ColumnInfo, { table, oddities, zoneless }: ColumnFacts): StoredType {
  const { kind } = info;
  const odd = Object.entries(TYPE_BY_ODDITY).find(([oddity]) => oddities.has(oddity as Oddity));
  if (odd) return odd[1];
  if (kind === 'blob' || kind === 'unknown' || kind === 'bytes') return 'string';
  // Beside instants stand clock times, offsets or fine fractions, and no one type would keep them all.
  if (zoneless === 'local' && oddities.has('instants') && oddities.has('otherTimes')) return 'string';
  const isKey = table.key.includes(info.name);
  // A key must come back exactly. A Date has only milliseconds, and SQLite keeps any spelling of a time.
  const isLocal = zoneless === 'local' && info.isZoneless && !oddities.has('instants');
  if (isLocal && (!isKey || info.scale !== undefined)) return 'localdatetime';
  const isInexact = kind === 'text' || (kind === 'datetime' && (info.scale ?? 9) > 3);
  return isInexact && isKey ? 'string' : kind;
}

function takesEmptyText(info: ColumnInfo): boolean {
  return holdsText(info) && !info.values && !/^(uuid|inet)/.test(info.sqlType);
}

/** What a new record holds in a column that has no default. */
function blankOf(info: ColumnInfo, type: StoredType): unknown {
  if (info.nullable) return null;
  if (type === 'boolean') return false;
  return takesEmptyText(info) ? '' : null;
}

function digitsOf({ precision, scale }: ColumnInfo): Pick<ColumnOutline, 'precision' | 'scale'> {
  return scale === ANY_SCALE ? { precision } : { precision: precision ?? 65, scale };
}

export function outlineColumn(info: ColumnInfo, facts: ColumnFacts): ColumnOutline {
  const { name, table, isView, oddities } = facts;
  const key = table.key.includes(info.name);
  const type = typeOf(info, facts);
  const isWhole = type === 'integer' || type === 'bigint';
  const isBinary = info.kind === 'blob' || oddities.has('bytes');
  const decode = decoderOf(
    { field: { name, rules: [], scale: info.scale }, type, info, sql: '' },
    table.name,
  );
  const constant = typeof info.default === 'string' ? decode(info.default) : undefined;
  // SQLite takes any default for any column, and an array's is in the database's own spelling.
  const isUnreadable = (isWhole || type === 'number') && isNaN(Number(constant));
  const isOdd = constant !== undefined && (isUnreadable || info.sqlType.endsWith('[]'));
  const isFilledIn = info.isSerial || info.isGenerated || info.default === true || isBinary || isOdd;
  // NOT NULL is not "not empty": '' is a text like any other, unless it is to find a row.
  const isIdentity = key || table.foreignKeys.some(({ columns }) => columns.includes(info.name));
  const mayBeBlank =
    info.nullable || type === 'boolean' || (takesEmptyText(info) && !isIdentity) || oddities.has('blanks');
  const isTypedKey = key && table.key.length === 1 && isWhole && !info.isSerial;
  return {
    name,
    column: info.name,
    type,
    values: info.values,
    key,
    generated: isTypedKey ? false : undefined,
    unique: !key && table.indexes.some(({ columns, isUnique }) => isUnique && `${columns}` === info.name),
    readOnly: isView || !table.key.length || info.isGenerated || (isBinary && !key),
    nullable: info.nullable,
    required: !mayBeBlank && !isFilledIn && info.default === undefined,
    default: isFilledIn ? undefined : (constant ?? blankOf(info, type)),
    maxLength: oddities.has('longTexts') ? undefined : info.length,
    ...(type === 'decimal' && digitsOf(info)),
  };
}
