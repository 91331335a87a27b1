import { checkQuery } from '../../store/query.js';
import type { Query } from '../../store/store.js';
import { countRows, findSql } from '../repository/reading/find-rows.js';
import { lookUp } from '../repository/lookups.js';
import { readRecords } from '../repository/reading/read-rows.js';
import { readByKey } from '../repository/writing/save-records.js';
import { tableOf } from '../repository/mapping/table.js';
import { isUnqueryable, type Access } from './access.js';
import { notFound, present, type Call } from './call.js';
import { describeModel } from './describe-model.js';
import { parseJson, within } from './limits.js';
import { json, Problem } from './problem.js';

function searchOf({ url, limits }: Call): string {
  const search = url.searchParams.get('search') ?? '';
  within(limits, 'searchWords', search.trim().split(/\s+/).length, 'The search');
  return search;
}

function queryOf(call: Call, access: Access) {
  const { url, limits } = call;
  const query: Record<string, unknown> = { search: searchOf(call) };
  for (const [name, text] of url.searchParams) {
    if (name === 'where' || name === 'orderBy') query[name] = parseJson(text, limits, name);
    else if (name === 'limit' || name === 'offset') query[name] = text ? Number(text) : NaN;
    // A filter that was silently ignored would look like a result.
    else if (name !== 'search' && name !== '_')
      throw new Problem(400, `"${name}" is none of where, search, orderBy, limit and offset.`);
  }
  const checked = checkQuery(call.model, query as Query, (path) => isUnqueryable(access, path));
  checked.conditions.push(...access.permits.read!.conditions);
  return checked;
}

export async function find(call: Call): Promise<Response> {
  const { gate, model, database, limits, url } = call;
  const access = await gate.open(model, ['read']);
  const query = queryOf(call, access);
  const size = query.limit ?? limits.pageSize;
  within(limits, 'pageSize', size, 'The page');
  const table = await tableOf(database, model);
  const rows = await readRecords(database, table, findSql(table, { ...query, limit: size + 1 }));
  const next = new URLSearchParams(url.search);
  next.set('offset', `${(query.offset ?? 0) + size}`);
  return json(
    rows.slice(0, size).map((row) => present(call, access, row)),
    200,
    rows.length > size ? { link: `<${url.pathname}?${next}>; rel="next"` } : {},
  );
}

export async function count(call: Call): Promise<Response> {
  const { gate, model, database } = call;
  const query = queryOf(call, await gate.open(model, ['read']));
  return json(await countRows(database, await tableOf(database, model), query));
}

export async function get(call: Call): Promise<Response> {
  const { gate, model, database, key } = call;
  const access = await gate.open(model, ['read']);
  const row = await readByKey(database, await tableOf(database, model), key, access.permits.read!.conditions);
  return json(present(call, access, row ?? notFound()));
}

/** A form that only adds records needs its description and its lookups too. */
export async function formAccess({ gate, model }: Pick<Call, 'gate' | 'model'>): Promise<Access> {
  const access = await gate.survey(model, ['read', 'create', 'update']);
  return access.permits.read || access.permits.create ? access : gate.open(model, ['read']);
}

export async function description(call: Call): Promise<Response> {
  return json(describeModel(await formAccess(call)));
}

export async function lookup(call: Call): Promise<Response> {
  const { gate, model, database, url, limits, options, request } = call;
  const [path, value, parent] = ['path', 'value', 'parent'].map(
    (name) => url.searchParams.get(name) || undefined,
  );
  const isKnown = path && !isUnqueryable(await formAccess(call), path);
  const page = await lookUp(
    database,
    model,
    isKnown ? path : '',
    { search: searchOf(call), value, parent },
    {
      lookups: options.lookups,
      size: limits.lookupSize,
      request,
      async visible(other) {
        const access = await gate.open(other, ['read']);
        return {
          conditions: access.permits.read!.conditions,
          isHidden: (inner) => isUnqueryable(access, inner),
        };
      },
    },
  );
  return json(page);
}
