import { createHash } from 'node:crypto';
import { isSecretName } from '../../model/convention/secrets.js';
import type { Condition } from '../../store/query.js';
import type { Plain } from '../../store/snapshot.js';
import { valueAt, type Mapped, type Table } from '../repository/mapping/table.js';

// Whom `authorize` limits to `{ ownerId: 7 }` has no need to hear of other owners' rows. The process that writes
// does not know the limits of the other processes' listeners, and rows are not sent to Redis. So it sends a few
// bits of each value: enough to rule a listener out, and too few to tell the value.

/** By column, the fingerprints of all its values. A column that is missing may have any. */
export type Fingerprints = Record<string, string[]>;

/** A column with more different values than this in one commit is left out. */
const MOST_VALUES = 16;
const COMPARED_TYPES = ['integer', 'bigint', 'number', 'boolean', 'string'];

function isCompared({ field, path }: Mapped): boolean {
  return !field.list && COMPARED_TYPES.includes(field.type ?? '') && !isSecretName(path);
}

/** Values that some collation takes as equal have the same fingerprint. */
function fingerprintOf(value: unknown): string {
  const text = `${typeof value === 'boolean' ? Number(value) : (value ?? '')}`;
  const loose = text.normalize('NFKD').replace(/\p{M}/gu, '').trim().toUpperCase();
  return createHash('sha1').update(loose).digest('hex').slice(0, 4);
}

function valuesIn(rows: Plain[], column: Mapped): unknown[] | undefined {
  const values = new Set<unknown>();
  for (const row of rows) {
    const value = valueAt(row, column);
    if (value === undefined || values.add(value).size > MOST_VALUES) return undefined;
  }
  return [...values];
}

export function fingerprintsOfRows(table: Table, rows: Plain[]): Fingerprints {
  const entries = table.columns.filter(isCompared).flatMap((column) => {
    const values = valuesIn(rows, column);
    return values ? [[column.info.name, values.map(fingerprintOf)]] : [];
  });
  return Object.fromEntries(entries) as Fingerprints;
}

/** What a row must have to meet some conditions, as far as they ask for certain values in its own columns. */
export function fingerprintsOfConditions(table: Table, conditions: object[]): Fingerprints {
  const entries = (conditions as Partial<Condition>[]).flatMap(({ path = '', operator, value }) => {
    const column = table.column(path);
    if (!column || !isCompared(column) || (operator !== 'eq' && operator !== 'in')) return [];
    return [[column.info.name, [value].flat().map(fingerprintOf)]];
  });
  return Object.fromEntries(entries) as Fingerprints;
}

/** False only if none of the rows can meet the conditions. */
export function mayMeet(rows: Fingerprints, conditions: Fingerprints): boolean {
  return Object.entries(conditions).every(
    ([column, wanted]) => !Array.isArray(rows[column]) || rows[column].some((has) => wanted.includes(has)),
  );
}
