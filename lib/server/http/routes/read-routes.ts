import type { Model } from '../../../model/field.js';
import { getterOf } from '../../../model/paths.js';
import { exitsOf } from '../../../store/query-paths.js';
import { scalarsOf } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import { checkTotals } from '../../../store/totals.js';
import { toWire } from '../../../store/http/wire.js';
import { lookUp } from '../../repository/lookups/lookups.js';
import type { Visible } from '../../repository/lookups/sources.js';
import { tableOf } from '../../repository/mapping/table-cache.js';
import { Budget, OverBudget } from '../../repository/reading/fetch-rows.js';
import { countRows, findSql } from '../../repository/reading/find-rows.js';
import { referredBy, type TableQuery } from '../../repository/reading/prepare-query.js';
import { readByKey, readRecords } from '../../repository/reading/read-records.js';
import { readTotals } from '../../repository/reading/read-totals.js';
import type { Access } from '../access/access.js';
import { readerOf } from '../access/reader.js';
import { filterRecord, isShown } from '../access/view.js';
import { describeModel } from '../descriptions/describe-model.js';
import { describePermissions } from '../descriptions/describe-permissions.js';
import { parseJson, within } from '../limits.js';
import { json, notFound, Problem } from '../problem.js';
import type { Reply } from '../reply.js';
import { demandKnownKey, reply, type Call } from './call.js';
import { queryOf, searchOf } from './read-query.js';

/** Reads a page, or as much of its start as `readSize` allows, and one record more to learn whether it is the last. */
async function readPage({ database, model, limits }: Call, query: TableQuery, size: number) {
  const table = await tableOf(database, model);
  for (let length = size; ; length = Math.floor(length / 4)) {
    // Where not even two records fit, one is read, and the next page may turn out to be empty.
    const most = length + 1;
    try {
      const budget = new Budget(limits.readSize);
      const rows = await readRecords(database, table, findSql(table, { ...query, limit: most }), {
        budget,
        most,
        withoutDetails: query.withoutDetails,
      });
      if (length || !size) return { rows: rows.slice(0, length), hasMore: rows.length > length };
      return { rows, hasMore: rows.length > 0 };
    } catch (error) {
      if (!(error instanceof OverBudget) || !length) throw error;
    }
  }
}

/** With no key to sort by, rows that tie in all their known columns are in the database's own order, which may tell. */
function repliesWithTiesSorted(call: Call, access: Access, rows: Plain[]): Plain[] {
  const known = scalarsOf(access.model).flatMap(([path]) => (access.conceals(path) ? [] : getterOf(path)));
  const runs: { tie: string; texts: string[] }[] = [];
  for (const row of rows) {
    const tie = JSON.stringify(known.map((get) => get(row)));
    if (runs.at(-1)?.tie !== tie) runs.push({ tie, texts: [] });
    runs.at(-1)!.texts.push(JSON.stringify(reply(call, access, row)));
  }
  return runs.flatMap(({ texts }) => texts.sort().map((text) => JSON.parse(text) as Plain));
}

export async function find(call: Call): Promise<Reply> {
  const { gate, model, limits, url } = call;
  const access = await gate.open(model, ['read']);
  const query = await queryOf(call, access);
  const size = query.limit ?? limits.pageSize;
  within(limits, 'pageSize', size, 'The page');
  const { rows, hasMore } = await readPage(call, query, size);
  const isKeyless = access.hidesKey || !model.keys.length;
  const records = isKeyless
    ? repliesWithTiesSorted(call, access, rows)
    : rows.map((row) => reply(call, access, row));
  const next = new URLSearchParams(url.search);
  next.set('offset', `${(query.offset ?? 0) + rows.length}`);
  const headers: Record<string, string> = hasMore ? { link: `<${url.pathname}?${next}>; rel="next"` } : {};
  return json(records, 200, headers);
}

export async function count(call: Call): Promise<Reply> {
  const { gate, model, database } = call;
  const query = await queryOf(call, await gate.open(model, ['read']));
  return json(await countRows(database, await tableOf(database, model), query));
}

export async function totals(call: Call): Promise<Reply> {
  const { gate, model, database, url, limits } = call;
  const access = await gate.open(model, ['read']);
  const query = await queryOf(call, access, ['totals']);
  const wanted = parseJson(url.searchParams.get('totals') ?? 'null', limits, 'totals');
  const asked = { totals: checkTotals(model, wanted, query.isHidden), budget: new Budget(limits.readSize) };
  return json(await readTotals(database, await tableOf(database, model), query, asked));
}

export async function get(call: Call): Promise<Reply> {
  const { gate, model, database, key, limits } = call;
  const access = await gate.open(model, ['read']);
  demandKnownKey(access);
  const finding = { conditions: access.permits.read!.conditions, budget: new Budget(limits.readSize) };
  const row = await readByKey(database, await tableOf(database, model), key, finding);
  return json(reply(call, access, row ?? notFound()));
}

/** A form that only adds records needs its description and its lookups too. */
export async function formAccess({ gate, model }: Pick<Call, 'gate' | 'model'>): Promise<Access> {
  await gate.demandOneOf(model, ['read', 'create']);
  return gate.survey(model, ['read', 'create', 'update']);
}

export async function description(call: Call): Promise<Reply> {
  const access = await formAccess(call);
  const described = { ...describeModel(access), permissions: await describePermissions(call) };
  const reader = readerOf(call.gate, access);
  for (const { path, field } of exitsOf(call.model)) {
    const referred = !reader.isConcealed(path) && (await referredBy(field, reader, call.options.lookups));
    const hasText = referred && !referred.texts.every(referred.reader.isConcealed);
    if (hasText && described.fields[path]) described.fields[path].hasText = true;
  }
  return json(described);
}

async function visibleOf({ gate }: Call, model: Model): Promise<Visible> {
  const access = await gate.open(model, ['read']);
  return {
    conditions: access.permits.read!.conditions,
    isUnsent: (path) => access.along(path).some(({ isHidden, isSent }) => isHidden || !isSent),
    isConcealed: (path) => access.conceals(path),
    isTransformed: (path) => access.along(path).some(({ transformOut }) => transformOut),
    show: (plain) => toWire(model, filterRecord(access, plain, isShown), { isReply: true, ownNames: true }),
  };
}

function valuesOf({ url, limits }: Call): unknown[] | undefined {
  const text = url.searchParams.get('values');
  if (!text) return undefined;
  const values = parseJson(text, limits, 'values');
  if (!Array.isArray(values) || !values.every((value) => ['string', 'number'].includes(typeof value)))
    throw new Problem(400, 'values must be a list of texts or numbers.');
  within(limits, 'pageSize', values.length, 'The number of values');
  return values;
}

export async function lookup(call: Call): Promise<Reply> {
  const { model, database, url, limits, options, request } = call;
  const parameter = (name: string) => url.searchParams.get(name) || undefined;
  const path = parameter('path') ?? '';
  const fields = (await formAccess(call)).along(path);
  const exists = fields.every(({ isHidden, isSent, isAccepted }) => !isHidden && (isSent || isAccepted));
  if (!exists) throw new Problem(404, `${model.Class.name} has no lookup at "${path}".`);
  const query = {
    search: searchOf(call),
    value: parameter('value'),
    values: valuesOf(call),
    parent: parameter('parent'),
  };
  const context = {
    lookups: options.lookups,
    size: limits.lookupSize,
    budget: new Budget(limits.readSize),
    request,
    visible: (other: Model) => visibleOf(call, other),
  };
  return json(await lookUp(database, model, path, query, context));
}
