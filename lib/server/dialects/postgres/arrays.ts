import { exactDigitsOf, parseExactly, stringifyExactly } from '../../../model/values/exact-json.js';
import type { ColumnInfo } from '../table-info.js';

// An array is a list in JSON, nested for each dimension. One that a list cannot stand for is the database's own text
// for it, as a JSON string: one that does not count from 1, or one of JSON values that has several dimensions.

export const isArray = ({ sqlType, kind }: ColumnInfo) => kind === 'json' && sqlType.endsWith('[]');
const holdsJson = ({ sqlType }: ColumnInfo) => sqlType.startsWith('json');

export function selectArray(name: string, info: ColumnInfo): string {
  const isOdd = `array_dims(${name}) !~ '^(\\[1:[0-9]+])${holdsJson(info) ? '' : '+'}$'`;
  return `(case when ${isOdd} then to_json(${name}::text) else to_json(${name}) end)::text`;
}

/** The database's text for an array that is given as JSON. */
export function arrayLiteral(json: string, info: ColumnInfo): string {
  const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;
  const itemOf = (item: unknown): string => {
    if (item === null) return 'NULL';
    if (holdsJson(info)) return quoted(stringifyExactly(item));
    if (Array.isArray(item)) return `{${item.map(itemOf)}}`;
    return quoted(exactDigitsOf(item) ?? (typeof item === 'object' ? stringifyExactly(item) : `${item}`));
  };
  const value = parseExactly(json);
  return Array.isArray(value) ? `{${value.map(itemOf)}}` : `${value}`;
}
