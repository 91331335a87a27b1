import { append } from '../../../model/list-map.js';
import { segmentsOf } from '../../../model/convention/names.js';
import { within, type Limits } from '../limits.js';
import { Problem } from '../problem.js';

/** A post's values by name. */
export type Posted = Map<string, (string | File)[]>;

export function isFormPost(request: Request): boolean {
  return /^(application\/x-www-form-urlencoded|multipart\/form-data)/i.test(
    request.headers.get('content-type') ?? '',
  );
}

/** Returns what numbers the rows of `lines[][item]`, as Rails does: a name that comes again starts the next. */
function rowNumberer(): (name: string) => string {
  const rows = new Map<string, { index: number; names: Set<string> }>();
  return (name) => {
    const [, list, rest = ''] = /^(.*?)\[\](\[.+)$/.exec(name) ?? [];
    if (!list) return name;
    let row = rows.get(list) ?? { index: 0, names: new Set<string>() };
    if (row.names.has(rest) && !rest.endsWith('[]')) row = { index: row.index + 1, names: new Set() };
    rows.set(list, row);
    row.names.add(rest);
    return `${list}[${row.index}]${rest}`;
  };
}

export async function parseForm(
  request: Request,
  body: Buffer<ArrayBuffer>,
  limits: Limits,
): Promise<Posted> {
  const type = request.headers.get('content-type')!;
  const data = await new Response(body, { headers: { 'content-type': type } }).formData().catch(() => {
    throw new Problem(400, 'The posted form could not be read.');
  });
  const posted: Posted = new Map();
  const numbered = rowNumberer();
  for (const [given, value] of data) {
    // A page in a legacy encoding posts bytes that have each become U+FFFD by now.
    if (
      typeof value === 'string' &&
      value.includes('\ufffd') &&
      !body.includes('\ufffd') &&
      !/%EF%BF%BD/i.test(`${body}`)
    ) {
      throw new Problem(400, `${given} is not UTF-8. Give the form accept-charset="UTF-8".`);
    }
    within(limits, 'depth', segmentsOf(given).length, 'The nesting');
    const name = numbered(given);
    append(posted, name, value);
    within(limits, 'listLength', posted.get(name)!.length, 'A list');
  }
  return posted;
}
