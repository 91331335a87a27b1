import type { Knex } from 'knex';
import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { describe, fieldAt } from '../../../model/declare/describe.js';
import type { Field, LookupPage, LookupQuery, Model, ModelClass } from '../../../model/field.js';
import { StoreError } from '../../../store/errors.js';
import { messageOf } from '../../../validation/issue.js';
import { Database } from '../../connection/database.js';
import type { Budget } from '../reading/fetch-rows.js';
import { ALL_VISIBLE, modelSource, querySource } from './sources.js';
import type { ModelLookup, QueryLookup, Source, Visible } from './sources.js';

type Lookup = ModelLookup | QueryLookup;

/** Lookups by the name that a field gives as its `options`. */
export type Lookups = Record<string, Lookup>;

export interface LookupContext {
  lookups?: Lookups;
  /** How many entries are sent. A longer list is searched instead. */
  size?: number;
  budget?: Budget;
  request?: Request;
  visible?(model: Model): Promise<Visible>;
}

function lookupOf(field: Field, lookups: Lookups = {}): Lookup | undefined {
  const name = choiceOptionsOf(field)?.from;
  if (typeof name !== 'string') return undefined;
  if (name && !Object.hasOwn(lookups, name))
    throw new Error(`${field.name} uses the lookup "${name}", which is not in the lookups option.`);
  return name
    ? lookups[name]
    : field.references && { model: field.references.Class, value: field.referencedProperty };
}

/** A field's lookup, if that is over a model's records. */
export function modelLookupOf(field: Field, lookups: Lookups = {}): ModelLookup | undefined {
  const name = choiceOptionsOf(field)?.from;
  const lookup =
    name === '' || (typeof name === 'string' && Object.hasOwn(lookups, name))
      ? lookupOf(field, lookups)
      : undefined;
  return typeof lookup === 'function' ? undefined : lookup;
}

/** The model whose keys a field's named lookup offers, if it does. */
export function keyedModelOf(field: Field, lookups: Lookups = {}): Model | undefined {
  const name = choiceOptionsOf(field)?.from;
  const lookup = typeof name === 'string' && Object.hasOwn(lookups, name) ? lookups[name] : undefined;
  if (!lookup || typeof lookup === 'function') return undefined;
  const model = describe(lookup.model);
  return !lookup.value || lookup.value === model.keys[0]?.name ? model : undefined;
}

async function sourceOf(
  database: Database,
  lookup: Lookup,
  parent: { value: unknown } | undefined,
  context: LookupContext,
) {
  if (typeof lookup === 'function')
    return querySource(database, lookup, { parent, request: context.request });
  const visible = (await context.visible?.(describe(lookup.model))) ?? ALL_VISIBLE;
  return modelSource(database, lookup, { parent: parent?.value, visible, budget: context.budget });
}

async function pageOf(
  source: Source,
  { search, value, values }: LookupQuery,
  size = 200,
): Promise<LookupPage> {
  if (values) return { choices: await source(values.length, { values }), more: false };
  const choices = await source(size + 1, { search });
  const more = choices.splice(size).length > 0;
  const isListed = (value ?? '') === '' || choices.some((choice) => `${choice.value}` === `${value}`);
  if (!isListed) choices.unshift(...(await source(1, { value })));
  return { choices, more };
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
  const lookup = field && lookupOf(field, context.lookups);
  if (!lookup) throw new StoreError(404, `${model.Class.name} has no lookup at "${path}".`);
  const isDependent = typeof lookup === 'function' ? choiceOptionsOf(field)!.dependsOn : lookup.parent;
  const parent = isDependent ? { value: query.parent } : undefined;
  return pageOf(await sourceOf(database, lookup, parent, context), query, context.size);
}

/**
 * Runs every lookup once, and those that the models' fields ask for. Rejects with all that fail, by name.
 * @example
 * it('has lookups that work', () => checkLookups(knex, lookups, [Customer]));
 */
export async function checkLookups(knex: Knex, lookups: Lookups, models: ModelClass[] = []): Promise<void> {
  const checks = new Map(
    Object.entries(lookups).map(([name, lookup]) => [name, (): Lookup | undefined => lookup]),
  );
  const all = new Set(models.map(describe));
  for (const model of all) {
    for (const field of model.fields) {
      if (field.model) all.add(field.model);
      else checks.set(`${model.Class.name}.${field.name}`, () => lookupOf(field, lookups));
    }
  }
  const failures: string[] = [];
  for (const [name, find] of checks) {
    try {
      const lookup = find();
      if (lookup) await pageOf(await sourceOf(new Database(knex), lookup, undefined, {}), { search: 'a' });
    } catch (error) {
      failures.push(`${name}: ${messageOf(error)}`);
    }
  }
  if (failures.length) throw new Error(`Some lookups fail.\n${failures.join('\n')}`);
}
