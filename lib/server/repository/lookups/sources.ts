import type { Knex } from 'knex';
import { describe } from '../../../model/declare/describe.js';
import type { Choice, LookupQuery, ModelClass } from '../../../model/field.js';
import { parsePath, readPath } from '../../../model/paths.js';
import { StoreError } from '../../../store/errors.js';
import { checkQuery, type Test } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Query } from '../../../store/store.js';
import type { Database } from '../../connection/database.js';
import { joinSql, sql } from '../../dialects/sql.js';
import { tableOf } from '../mapping/table-cache.js';
import { fetchRows, type Budget } from '../reading/fetch-rows.js';
import { pageSql } from '../reading/sql-order.js';
import { allOf, anyOf, whereSql } from '../reading/sql-query.js';
import { defaultText } from './default-text.js';
import { numbered, repeatsAmong, repeatsInTable } from './repeated-texts.js';

/** A lookup over a model's records. */
export interface ModelLookup extends Pick<Query, 'where' | 'orderBy'> {
  model: ModelClass;
  /** Default: the key. */
  value?: string;
  /** Several are joined by a space. Default: the class's `text`, else a name or the like, with the value where that repeats. */
  text?: string | string[];
  /** The property that must equal the value of the field's `dependsOn`. */
  parent?: string;
}

/**
 * A lookup over a Knex query that selects `value` and `text`, and `parent` if it depends on another field.
 * `authorize` cannot see into a query, so the request is given for limiting its rows.
 */
export type QueryLookup = (knex: Knex, request?: Request) => Knex.QueryBuilder | Knex.Raw;

/** What a request may see of a model. */
export interface Visible {
  conditions: Test[];
  /** Whether nothing of a path goes out. */
  isUnsent(path: string): boolean;
  /** Whether its true value does not. */
  isConcealed(path: string): boolean;
  /** Whether a path goes out through a transform, which may read the rest of its record. */
  isTransformed(path: string): boolean;
  show(plain: Plain): Plain;
}

export const ALL_VISIBLE: Visible = {
  conditions: [],
  isUnsent: () => false,
  isConcealed: () => false,
  isTransformed: () => false,
  show: (plain) => plain,
};

/** Reads some of a lookup's entries. */
export type Source = (
  limit: number,
  only: Pick<LookupQuery, 'search' | 'value' | 'values'>,
) => Promise<Choice[]>;

export async function modelSource(
  database: Database,
  lookup: ModelLookup,
  { parent, visible, budget }: { parent: unknown; visible: Visible; budget?: Budget },
): Promise<Source> {
  const model = describe(lookup.model);
  const table = await tableOf(database, model);
  const valuePath = lookup.value ?? model.keys[0]!.name;
  const named = [lookup.text ?? defaultText(model, visible)].flat();
  const ascending = (paths: string[]) => Object.fromEntries(paths.map((path) => [path, 'asc' as const]));
  // Naming every path here makes a misspelt one an error, not a list of blanks.
  checkQuery(model, { orderBy: { ...ascending([valuePath, ...named]), ...lookup.orderBy } });
  const own = checkQuery(model, { where: lookup.where }).conditions;
  if ([valuePath, lookup.parent].some((path) => path && visible.isConcealed(path)))
    throw new StoreError(403, 'You may not see this list.');

  const sent = named.filter((path) => !visible.isUnsent(path));
  const texts = sent.length ? sent : [valuePath];
  const searched = texts.filter((path) => !visible.isConcealed(path));
  const order = Object.entries(lookup.orderBy ?? ascending(texts)).filter(
    ([path]) => !visible.isConcealed(path),
  );
  const paths = [...new Set([valuePath, ...texts])];
  const columns = texts.some(visible.isTransformed)
    ? table.columns
    : paths.map((path) => table.column(path)!);
  const choiceOf = (plain: Plain): Choice => {
    const value = readPath(plain, parsePath(valuePath));
    const shown = visible.show(plain);
    const parts = texts.map((path) => readPath(shown, parsePath(path)));
    return { value, text: parts.join(' ').trim() || `${value}` };
  };

  /** In SQLite a reference may hold what no key can. */
  const canBeHeld = (value: unknown) => {
    try {
      return !!checkQuery(model, { where: { [valuePath]: value } } as Query);
    } catch {
      return false;
    }
  };

  /** Entries that were asked for by value may have twins that were not. */
  const repeatsOf = async (like: Plain[]) => {
    const isUnique = texts.some((path) => path === valuePath || table.column(path)!.field.unique);
    if (!like.length || isUnique || texts.some(visible.isConcealed)) return [];
    const asked = {
      columns: texts.map((path) => table.column(path)!),
      like,
      conditions: [...own, ...visible.conditions],
    };
    return (await repeatsInTable(database, table, asked)).map((plain) => choiceOf(plain).text);
  };

  return async (limit, { search, value, values }) => {
    const where: Plain = {};
    if (lookup.parent) where[lookup.parent] = parent ?? null;
    if (value !== undefined) where[valuePath] = value;
    if (values) where[valuePath] = { in: values.filter(canBeHeld) };
    const asked = { where, orderBy: Object.fromEntries(order), search, limit } as Query;
    const query = checkQuery(model, asked, { isHidden: visible.isConcealed });
    const conditions = [...query.conditions, ...own, ...visible.conditions];
    const rest = joinSql([whereSql(table, { ...query, conditions, searched }), pageSql(table, query)]);
    const rows = await fetchRows(database, table, rest, { budget, most: limit, columns });
    const plains = rows.map((row) => table.decode(row));
    const choices = plains.map(choiceOf);
    if (lookup.text) return choices;
    const isByValue = valuePath in where && !lookup.parent && !texts.some(visible.isTransformed);
    return numbered(choices, isByValue ? await repeatsOf(plains) : repeatsAmong(choices));
  };
}

/** `parent` is missing where the lookup depends on no other field. */
export function querySource(
  database: Database,
  lookup: QueryLookup,
  { parent, request }: { parent?: { value: unknown }; request?: Request },
): Source {
  const { dialect } = database;
  const { quote } = dialect;
  const cannotBeHeld = (value: unknown) => !dialect.holdsNul && `${value}`.includes('\0');
  const equals = (name: string, value: unknown) =>
    value === null || value === undefined ? sql(`${quote(name)} is null`) : sql(`${quote(name)} = ?`, value);
  return async (limit, { search = '', value, values }) => {
    if ([search, value, values, parent?.value].some(cannotBeHeld)) return [];
    const words = search.split(/\s+/).filter(Boolean);
    const tests = words.map((word) => dialect.contains(quote('text'), word));
    if (parent) tests.push(equals('parent', parent.value));
    if (value !== undefined) tests.push(equals('value', value));
    if (values) tests.push(anyOf(values.map((each) => equals('value', each))));
    const own = lookup(database.knex, request).toSQL();
    const rows = await database.rows(
      joinSql([
        `select ${quote('value')}, ${quote('text')} from (`,
        { text: own.sql, values: [...own.bindings] },
        ') entries where ',
        allOf(tests),
        ` order by ${quote('text')}, ${quote('value')} limit ${limit}`,
      ]),
    );
    return rows.map((row) => ({ value: row.value, text: `${row.text ?? row.value}` }));
  };
}
