import { describe } from '../../../model/declare/describe.js';
import { referencedFieldOf, type Field, type Model } from '../../../model/field.js';
import { isRecord } from '../../../model/observe/observe.js';
import { exitsOf, QUERY_LIMITS, type Beyond, type QueryScope } from '../../../store/query-paths.js';
import { checkQuery, type CheckedQuery, type Test } from '../../../store/query.js';
import type { Query } from '../../../store/store.js';
import type { Database } from '../../connection/database.js';
import { defaultText } from '../lookups/default-text.js';
import { modelLookupOf, type Lookups } from '../lookups/lookups.js';
import { tableOf } from '../mapping/table-cache.js';
import type { Table } from '../mapping/table.js';

/** A checked query, with the tables of the models that it refers to. */
export interface TableQuery extends CheckedQuery {
  tables?: Map<Model, Table>;
}

/** What whoever asks may read of one model. */
export interface Reader {
  conditions: Test[];
  /** Whether the true value at a path is kept from them. Of a list of details, that is said of the list alone. */
  isConcealed(path: string): boolean;
  isUnsent(path: string): boolean;
  /** They can see these records only through a lookup, and so may ask only about what that shows. */
  hasLookupOnly?: boolean;
  ofDetails(name: string): Reader;
  /** Undefined where they may not read the model. */
  ofReferred(model: Model): Promise<Reader | undefined>;
}

const READS_ALL: Reader = {
  conditions: [],
  isConcealed: () => false,
  isUnsent: () => false,
  ofDetails: () => READS_ALL,
  ofReferred: async () => READS_ALL,
};

/** The paths that a `where` names. It has not been checked yet, and may be anything. */
function pathsInWhere(where: unknown, depth = 0): string[] {
  if (!isRecord(where) || depth > QUERY_LIMITS.depth) return [];
  return Object.entries(where).flatMap(([path, given]) => {
    if (Array.isArray(given)) return given.flatMap((branch) => pathsInWhere(branch, depth + 1));
    if (!isRecord(given) || !given.some) return path;
    return ['', ...pathsInWhere(given.some, depth + 1)].map((inner) => `${path}.${inner}`);
  });
}

function pathsIn({ where, orderBy, searchIn }: Query): string[] {
  const searched = Array.isArray(searchIn) ? searchIn.map((path) => `${path}`) : [];
  return [...pathsInWhere(where), ...Object.keys(orderBy ?? {}), ...searched];
}

/** The records that a field refers to, by its `references` or its lookup, as far as a reader may ask about them. */
export async function referredBy(field: Field, from: Reader, lookups: Lookups | undefined) {
  const lookup = modelLookupOf(field, lookups);
  const model = field.references ?? (lookup && describe(lookup.model));
  const reader = model && (await from.ofReferred(model));
  if (!model || !reader) return undefined;
  const shown = lookup && describe(lookup.model) === model ? lookup : undefined;
  // Under another parent, a dependent lookup's value may stand for another record.
  const heldByLookup =
    shown?.value && !shown.parent ? model.fields.find(({ name }) => name === shown.value) : undefined;
  const key = model.keys.length === 1 && (shown?.value ?? model.keys[0]!.name) === model.keys[0]!.name;
  const target = field.referencedProperty
    ? referencedFieldOf(field)
    : (heldByLookup ?? (key && model.keys[0]));
  if (!target || reader.isConcealed(target.name) || (reader.hasLookupOnly && !shown)) return undefined;

  const sent = [shown?.text ?? defaultText(model, reader)].flat().filter((path) => !reader.isUnsent(path));
  const texts = sent.length ? sent : [target.name];
  if (!reader.hasLookupOnly) return { model, target, texts, reader };
  const offered = [target.name, ...texts];
  const conditions = [...reader.conditions, ...checkQuery(model, { where: shown!.where }).conditions];
  const isConcealed = (path: string) => !offered.includes(path) || reader.isConcealed(path);
  return { model, target, texts, reader: { ...reader, conditions, isConcealed } };
}

/** Finds out what lies along a query's paths. That takes `authorize` and the database, which checking cannot wait for. */
class Survey {
  readonly tables = new Map<Model, Table>();

  constructor(
    readonly database: Database,
    readonly lookups: Lookups | undefined,
  ) {}

  async scopeOf(model: Model, reader: Reader, paths: string[], depth = 0): Promise<QueryScope> {
    const reached = new Map<string, Beyond | undefined>();
    for (const { path, field } of paths.length && depth < QUERY_LIMITS.depth ? exitsOf(model) : []) {
      const below = paths.flatMap((each) => (each.startsWith(`${path}.`) ? each.slice(path.length + 1) : []));
      if (below.length && !reader.isConcealed(path))
        reached.set(path, await this.#beyond(field, reader, below, depth + 1));
    }
    return { isHidden: reader.isConcealed, enter: (path) => reached.get(path) };
  }

  async #beyond(field: Field, from: Reader, paths: string[], depth: number): Promise<Beyond | undefined> {
    if (field.model) {
      const rows = from.ofDetails(field.name);
      return {
        model: field.model,
        limits: rows.conditions,
        scope: await this.scopeOf(field.model, rows, paths, depth),
      };
    }
    const referred = await referredBy(field, from, this.lookups);
    if (!referred) return undefined;
    const { model, target, texts, reader } = referred;
    if (!this.tables.has(model)) this.tables.set(model, await tableOf(this.database, model));
    const scope = { ...(await this.scopeOf(model, reader, paths, depth)), texts };
    return { model, target, limits: reader.conditions, scope };
  }
}

/** Checks a query for a database, where it may lead into other tables. The reader's own conditions are not added. */
export async function prepareQuery(
  database: Database,
  model: Model,
  query: Query = {},
  { lookups, reader = READS_ALL }: { lookups?: Lookups; reader?: Reader } = {},
): Promise<TableQuery> {
  const survey = new Survey(database, lookups);
  const scope = await survey.scopeOf(model, reader, pathsIn(query));
  return { tables: survey.tables, ...checkQuery(model, query, scope) };
}
