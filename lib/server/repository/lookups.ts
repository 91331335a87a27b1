import type { Knex } from 'knex';
import { choiceOptionsOf } from '../../model/declare/choices.js';
import { describe, fieldAt } from '../../model/declare/describe.js';
import type { Choice, Field, LookupPage, LookupQuery, Model, ModelClass } from '../../model/field.js';
import { parsePath, readPath } from '../../model/paths.js';
import { isText } from '../../model/values/value-types.js';
import { StoreError } from '../../store/errors.js';
import { checkQuery, scalarsOf, type Condition } from '../../store/query.js';
import type { Query } from '../../store/store.js';
import { messageOf } from '../../validation/issue.js';
import { Database } from '../connection/database.js';
import { selectSql } from './reading/read-rows.js';
import { pageSql, whereSql } from './reading/sql-query.js';
import { tableOf } from './mapping/table.js';

/** A lookup over a model's records. */
export interface ModelLookup extends Pick<Query, 'where' | 'orderBy'> {
  model: ModelClass;
  /** Default: the key. */
  value?: string;
  /** Several are joined by a space. Default: `name`, `title` or the like, else the first text property. */
  text?: string | string[];
  /** The property that must equal the value of the field's `dependsOn`. */
  parent?: string;
}

/**
 * A lookup over a Knex query that selects `value` and `text`, and `parent` if it depends on another field.
 * `authorize` cannot see into a query, so the request is given for limiting its rows.
 */
export type QueryLookup = (knex: Knex, request?: Request) => Knex.QueryBuilder;

/** Lookups by the name that a field gives as its `options`. */
export type Lookups = Record<string, ModelLookup | QueryLookup>;

/** What a request may see of a model. */
export interface Visible {
  conditions: Condition[];
  isHidden(path: string): boolean;
}

export interface LookupContext {
  lookups?: Lookups;
  /** How many entries are sent. A longer list is searched instead. */
  size?: number;
  request?: Request;
  visible?(model: Model): Promise<Visible>;
}

type Fetch = (limit: number, only: Pick<LookupQuery, 'search' | 'value'>) => Promise<Choice[]>;

function defaultText(model: Model, isHidden?: (path: string) => boolean): string[] {
  const texts = scalarsOf(model)
    .filter(([path, field]) => isText(field) && !isHidden?.(path))
    .map(([path]) => path);
  const person = texts.filter((path) => /^(first|given|last|family|sur)_?name$/i.test(path));
  const named =
    texts.find((path) => /^(name|title|label|text)$/i.test(path)) ??
    (person.length ? undefined : texts.find((path) => /name|title|descr/i.test(path)));
  return named
    ? [named]
    : person.length
      ? person
      : [texts.find((path) => path !== model.keys[0]?.name) ?? model.keys[0]!.name];
}

async function fromModel(
  database: Database,
  lookup: ModelLookup,
  parent: unknown,
  context: LookupContext,
): Promise<Fetch> {
  const model = describe(lookup.model);
  const [table, visible] = [await tableOf(database, model), await context.visible?.(model)];
  const valuePath = lookup.value ?? model.keys[0]!.name;
  const wanted = [lookup.text ?? defaultText(model, visible?.isHidden)]
    .flat()
    .filter((path) => !visible?.isHidden(path));
  const texts = wanted.length ? wanted : [valuePath];
  if (visible?.isHidden(valuePath)) throw new StoreError(403, 'You may not see this list.');
  return async (limit, { search, value }) => {
    const orderBy = lookup.orderBy ?? Object.fromEntries(texts.map((path) => [path, 'asc' as const]));
    const query = checkQuery(model, { where: lookup.where, orderBy, search, limit });
    const narrowed = {
      ...(lookup.parent && { [lookup.parent]: parent ?? null }),
      ...(value !== undefined && { [valuePath]: value }),
    };
    // Naming every path here makes a misspelt one an error, not a list of blanks.
    checkQuery(model, { orderBy: Object.fromEntries([valuePath, ...texts].map((path) => [path, 'asc'])) });
    query.conditions.push(
      ...checkQuery(model, { where: narrowed as Query['where'] }).conditions,
      ...(visible?.conditions ?? []),
    );
    const [where, ...values] = whereSql(table, { ...query, searched: texts });
    const rows = await database.rows(selectSql(table, [where + pageSql(table, query), ...values]));
    const paths = [valuePath, ...texts].map(parsePath);
    return rows.map((row) => {
      const plain = table.decode(row);
      const [key, ...parts] = paths.map((steps) => readPath(plain, steps));
      return { value: key, text: parts.join(' ').trim() || `${key}` };
    });
  };
}

function fromQuery(
  { knex, dialect }: Database,
  lookup: QueryLookup,
  parent: unknown,
  isDependent: boolean,
  { request }: LookupContext,
): Fetch {
  return async (limit, { search = '', value }) => {
    const query = knex
      .select('value', 'text')
      .from(lookup(knex, request).clone().as('entries'))
      .orderBy(['text', 'value'])
      .limit(limit);
    if (isDependent) void query.where('parent', (parent ?? null) as string | null);
    if (value !== undefined) void query.where('value', value as string);
    for (const word of search.split(/\s+/).filter(Boolean)) {
      const [sql, ...values] = dialect.contains(dialect.quote('text'), word);
      void query.whereRaw(sql, values as string[]);
    }
    return ((await query) as Choice[]).map((row) => ({ value: row.value, text: `${row.text ?? row.value}` }));
  };
}

async function run(
  database: Database,
  lookup: Lookups[string],
  query: LookupQuery,
  isDependent: boolean,
  context: LookupContext,
): Promise<LookupPage> {
  const { size = 200 } = context;
  const fetch =
    typeof lookup === 'function'
      ? fromQuery(database, lookup, query.parent, isDependent, context)
      : await fromModel(database, lookup, query.parent, context);
  const choices = await fetch(size + 1, { search: query.search });
  const more = choices.splice(size).length > 0;
  const value = query.value ?? '';
  if (value !== '' && !choices.some((choice) => `${choice.value}` === `${value}`))
    choices.unshift(...(await fetch(1, { value })));
  return { choices, more };
}

function lookupOf(field: Field, { lookups = {} }: LookupContext): Lookups[string] | undefined {
  const name = choiceOptionsOf(field)?.from;
  if (typeof name !== 'string') return undefined;
  if (name && !Object.hasOwn(lookups, name))
    throw new Error(`${field.name} uses the lookup "${name}", which is not in the lookups option.`);
  return name ? lookups[name] : field.references && { model: field.references.Class };
}

/** The entries for the field at a path. */
export async function lookUp(
  database: Database,
  model: Model,
  path: string,
  query: LookupQuery,
  context: LookupContext,
): Promise<LookupPage> {
  const field = fieldAt(model, path.split('.'));
  const lookup = field && lookupOf(field, context);
  if (!lookup) throw new StoreError(404, `${model.Class.name} has no lookup at "${path}".`);
  return run(database, lookup, query, !!choiceOptionsOf(field)!.dependsOn, context);
}

/**
 * Runs every lookup once, and those that the models' fields ask for. Rejects with all that fail, by name.
 * @example
 * it('has lookups that work', () => checkLookups(knex, lookups, [Customer]));
 */
export async function checkLookups(knex: Knex, lookups: Lookups, models: ModelClass[] = []): Promise<void> {
  const checks = new Map(
    Object.entries(lookups).map(([name, lookup]) => [name, (): Lookups[string] | undefined => lookup]),
  );
  const all = new Set(models.map(describe));
  for (const model of all) {
    for (const field of model.fields) {
      if (field.model) all.add(field.model);
      else checks.set(`${model.Class.name}.${field.name}`, () => lookupOf(field, { lookups }));
    }
  }
  const failures: string[] = [];
  for (const [name, find] of checks) {
    try {
      const lookup = find();
      if (lookup) await run(new Database(knex), lookup, { search: 'a' }, false, {});
    } catch (error) {
      failures.push(`${name}: ${messageOf(error)}`);
    }
  }
  if (failures.length) throw new Error(`Some lookups fail.\n${failures.join('\n')}`);
}
