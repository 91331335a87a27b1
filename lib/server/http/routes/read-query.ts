import { comparisonsIn } from '../../../store/conditions.js';
import type { Query } from '../../../store/store.js';
import { prepareQuery, type TableQuery } from '../../repository/reading/prepare-query.js';
import type { Access } from '../access/access.js';
import { readerOf } from '../access/reader.js';
import { parseJson, within } from '../limits.js';
import { Problem } from '../problem.js';
import type { Call } from './call.js';

/** In characters. SQLite limits the length of a pattern. */
const LONGEST_SEARCH = 4000;
const IN_JSON = ['where', 'orderBy', 'searchIn', 'details'];

function checkLength(text: string): string {
  if (text.length > LONGEST_SEARCH)
    throw new Problem(400, 'The text to search for is over 4,000 characters long.');
  return text;
}

export function searchOf({ url, limits }: Call): string {
  const search = url.searchParams.get('search') ?? '';
  within(limits, 'searchWords', search.trim().split(/\s+/).length, 'The search');
  return checkLength(search);
}

/** The query in a request's URL, within what the request may read. `others` are the route's own parameters. */
export async function queryOf(call: Call, access: Access, others: string[] = []): Promise<TableQuery> {
  const { url, limits, database, model, gate, options } = call;
  const query: Record<string, unknown> = { search: searchOf(call) };
  for (const [name, text] of url.searchParams) {
    if (IN_JSON.includes(name)) query[name] = parseJson(text, limits, name);
    else if (name === 'limit' || name === 'offset') query[name] = text ? Number(text) : NaN;
    // A filter that was silently ignored would look like a result.
    else if (!['search', '_', ...others].includes(name))
      throw new Problem(
        400,
        `"${name}" is none of where, search, searchIn, orderBy, limit, offset and details.`,
      );
  }
  const reader = readerOf(gate, access);
  const checked = await prepareQuery(database, model, query as Query, { lookups: options.lookups, reader });
  const comparisons = comparisonsIn(checked.conditions);
  within(
    limits,
    'listLength',
    comparisons.flatMap(({ value }) => value).length,
    'The number of values in where',
  );
  for (const { operator, value } of comparisons) if (operator === 'contains') checkLength(`${value}`);
  return { ...checked, conditions: [...checked.conditions, ...reader.conditions] };
}
