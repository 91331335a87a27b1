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

/** No page names a control so, and matching a name costs more than reading it. */
const LONGEST_NAME = 1000;
const REPLACEMENT_CHARACTER = '\ufffd';

/** Returns what numbers the rows of `lines[][item]`, as Rails does: a name that comes again starts the next. */
function rowNumberer(): (name: string) => string {
  const rows = new Map<string, { index: number; names: Set<string> }>();
  return (name) => {
    const gap = name.indexOf('[][');
    if (gap < 1) return name;
    const list = name.slice(0, gap);
    const rest = name.slice(gap + '[]'.length);
    let row = rows.get(list) ?? { index: 0, names: new Set<string>() };
    if (row.names.has(rest) && !rest.endsWith('[]')) row = { index: row.index + 1, names: new Set() };
    rows.set(list, row);
    row.names.add(rest);
    return `${list}[${row.index}]${rest}`;
  };
}

/** Gathers a post's fields, within the limits. */
export class PostedFields {
  readonly posted: Posted = new Map();
  readonly #numbered = rowNumberer();

  constructor(readonly limits: Limits) {}

  /** The name that the next field goes by. */
  nameFor(given: string): string {
    if (given.length > LONGEST_NAME)
      throw new Problem(400, 'The name of a field is over 1,000 characters long.');
    within(this.limits, 'depth', segmentsOf(given).length, 'The nesting');
    return this.#numbered(given);
  }

  add(name: string, value: string | File): void {
    const { posted, limits } = this;
    append(posted, name, value);
    within(limits, 'listLength', posted.get(name)!.length, 'A list');
    within(limits, 'rows', posted.size, 'The number of fields');
  }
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
  const fields = new PostedFields(limits);
  // A page in a legacy encoding posts bytes that have each become U+FFFD by now, though the post itself has none.
  const hasReplacementCharacter =
    body.includes(REPLACEMENT_CHARACTER) || /%EF%BF%BD/i.test(body.toString('latin1'));
  for (const [given, value] of data) {
    const name = fields.nameFor(given);
    if (!hasReplacementCharacter && typeof value === 'string' && value.includes(REPLACEMENT_CHARACTER))
      throw new Problem(400, `${given} is not UTF-8. Give the form accept-charset="UTF-8".`);
    fields.add(name, value);
  }
  return fields.posted;
}
