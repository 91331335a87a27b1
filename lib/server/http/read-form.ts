import { refuse } from '../../model/conversion-error.js';
import { describe } from '../../model/describe.js';
import type { Field, Model, ModelClass } from '../../model/field.js';
import { append, matchNames, partsOf, rowIndexes, type Target } from '../../model/naming.js';
import { isWithin, joinPath, parsePath, readPath, type Path } from '../../model/paths.js';
import { formatValue, parseValue } from '../../model/value-types.js';
import { generatedKey } from '../../store/keys.js';
import type { Plain } from '../../store/snapshot.js';
import { issueFromError, type Issue } from '../../validation/issue.js';
import { checkRecord, type ValidateOptions } from '../../validation/validate.js';
import { decodeBody, DEFAULT_LIMITS, readBody, within, type Limits } from './limits.js';
import { Problem } from './problem.js';
import { refuseCrossSite } from './same-origin.js';

/** What `readForm` takes. */
export interface ReadFormOptions<T> extends ValidateOptions {
  /** The record to write into. Default: a new one. */
  record?: T;
  /** The properties that the form has. A browser sends nothing for an unticked box, nor for one that is not there. */
  only?: Path<T>[];
  /** The page's language, for numbers and dates in text inputs. */
  locale?: string;
  limits?: Partial<Limits>;
  allowedOrigins?: string[];
}

/** What `readForm` gives. */
export interface PostedForm<T> {
  record: T;
  issues: Issue[];
  /** By path, the text as it was typed, for showing the form again. A repeated name gives a list. */
  typed: Record<string, string | string[]>;
}

type Posted = Map<string, (string | File)[]>;

export function isFormPost(request: Request): boolean {
  return /^(application\/x-www-form-urlencoded|multipart\/form-data)/i.test(
    request.headers.get('content-type') ?? '',
  );
}

export async function parseForm(
  request: Request,
  body: Buffer<ArrayBuffer>,
  limits: Limits,
): Promise<Posted> {
  const type = request.headers.get('content-type')!;
  // A page in a legacy encoding posts bytes that would each become U+FFFD.
  if (/^application/i.test(type))
    decodeBody(
      Buffer.from(
        body
          .toString('latin1')
          .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
        'latin1',
      ),
    );
  const data = await new Response(body, { headers: { 'content-type': type } }).formData().catch(() => {
    throw new Problem(400, 'The posted form could not be read.');
  });
  const posted: Posted = new Map();
  for (const [name, value] of data) {
    within(limits, 'depth', partsOf(name).length, 'The nesting');
    append(posted, name, value);
    within(limits, 'listLength', posted.get(name)!.length, 'A list');
  }
  return posted;
}

function targetsOf(model: Model, parent: string, names: string[], limits: Limits, above: Model[]): Target[] {
  return model.fields.flatMap((field): Target[] => {
    const path = joinPath(parent, field.name);
    if (field.computed || field.readOnly || field === generatedKey(model)) return [];
    if (!field.list)
      return !field.model
        ? [{ path, field }]
        : above.includes(field.model)
          ? []
          : targetsOf(field.model, path, names, limits, [...above, model]);
    const indexes = rowIndexes(path, names);
    const rows = [...new Set(indexes)].flatMap((index) => {
      if (index === undefined) return [];
      within(limits, 'listLength', index + 1, `The list ${path}`);
      const own = names.filter((_, at) => indexes[at] === index);
      return field.model
        ? targetsOf(field.model, joinPath(path, index), own, limits, above)
        : [{ path: joinPath(path, index), field: { ...field, list: false } }];
    });
    return field.model || rows.length ? rows : [{ path, field }];
  });
}

/** A number or date input posts the machine's format in any language, so that is read where the page's fails. */
function parseText(field: Field, text: string, locale: string | undefined, previous: unknown): unknown {
  try {
    return parseValue(field, text, locale, previous);
  } catch (error) {
    if (!locale || !/^-?\d+\.\d+$/.test(text)) throw error;
    return parseValue(field, text, undefined, previous);
  }
}

function valueOf(
  field: Field,
  given: (string | File)[],
  locale: string | undefined,
  previous: unknown,
): unknown {
  const filled = given.filter((item) => (typeof item === 'string' ? item : item.name));
  if (field.type === 'file') return field.list ? filled : (filled[0] ?? null);
  const texts = filled.map((item) => (typeof item === 'string' ? item : refuse('isString')));
  if (field.list) return texts.map((text) => parseText(field, text, locale, undefined));
  // A ticked box posts any value it likes, beside a hidden twin that says no.
  if (field.type === 'boolean' && !field.parse)
    return texts.length ? texts.some((text) => !/^\s*(f(alse)?|no?|off|0)\s*$/i.test(text)) : null;
  if (new Set(texts).size > 1) refuse('invalid');
  const value = parseText(field, texts[0] ?? '', locale, previous);
  // An instant that comes back as it was shown keeps its milliseconds.
  return previous instanceof Date &&
    formatValue(field, previous).startsWith(formatValue(field, value)) &&
    value
    ? previous
    : value;
}

/** The object that has the property at a path, made if it is missing, as are the rows before it. */
function ownerOf(record: object, model: Model, path: string): Plain {
  let [owner, field] = [record as Plain, { model } as Field];
  for (const step of parsePath(path).slice(0, -1)) {
    if (typeof step === 'string') field = field.model!.fields.find(({ name }) => name === step)!;
    else
      while ((owner as unknown as unknown[]).length < step)
        (owner as unknown as unknown[]).push(new field.model!.Class());
    owner = (owner[step] ??= field.list && typeof step === 'string' ? [] : new field.model!.Class()) as Plain;
  }
  return owner;
}

/** Writes posted fields into a record, by the convention. The issues are of text that did not convert. */
export function bindPosted<T extends object>(
  model: Model,
  posted: Posted,
  limits: Limits,
  options: ReadFormOptions<T>,
): PostedForm<T> {
  const { record = new model.Class() as T, only, locale, messages } = options;
  const result: PostedForm<T> = { record, issues: [], typed: {} };
  const names = [...posted.keys()].filter(
    (name) => name[0] !== '_' || model.fields.some((field) => field.name === name),
  );
  const targets = targetsOf(model, '', names, limits, []).filter(
    ({ path }) => !only || only.some((allowed) => isWithin(path.replace(/\[\d+\]/g, ''), allowed)),
  );
  const assign = ({ path, field }: Target, get: (previous: unknown) => unknown) => {
    const steps = parsePath(path);
    try {
      const value = get(readPath(record, steps));
      // A blank row of a form is no record.
      if (readPath(record, steps.slice(0, -1)) || ((value ?? '') !== '' && value !== false))
        ownerOf(record, model, path)[steps.at(-1)!] = value;
    } catch (error) {
      result.issues.push(issueFromError({ path, field, messages }, error));
    }
  };
  const matched: [Target, (string | File)[]][] = [];
  const absent = matchNames(
    targets,
    names.map((name) => ({ name })),
    ([target, rival], [first, second]) => {
      if (rival || second) return assign(target!, () => refuse('invalid'));
      const given = posted.get(first!.name)!;
      const texts = given.flatMap((item) => (typeof item === 'string' ? [item.replace(/\r\n?/g, '\n')] : []));
      result.typed[target!.path] = target!.field.list || texts.length > 1 ? texts : (texts[0] ?? '');
      matched.push([target!, given]);
    },
  );
  // Filled fields go first: they make the rows that the blank ones are then written into.
  matched.sort(([, a], [, b]) => +b.some(Boolean) - +a.some(Boolean));
  for (const [target, given] of matched)
    assign(target, (previous) => valueOf(target.field, given, locale, previous));
  for (const target of absent) {
    const { field } = target;
    // Radios that nobody chose from are as absent as an unticked box, so a blank stays blank.
    if (field.list) assign(target, () => []);
    else if (field.type === 'boolean')
      assign(target, (previous) => (previous === null || previous === undefined ? null : false));
  }
  return result;
}

/**
 * Reads an ordinary urlencoded or multipart post into a record, by the same convention and value types as in
 * the browser, and validates it. Rejects with a StoreError that has a `status` for a post that is refused.
 * @example
 * const { record, issues, typed } = await readForm(request, Customer);
 */
export async function readForm<T extends object>(
  request: Request,
  Model: ModelClass<T>,
  options: ReadFormOptions<T> = {},
): Promise<PostedForm<T>> {
  const [model, limits] = [describe(Model), { ...DEFAULT_LIMITS, ...options.limits }];
  refuseCrossSite(request, options.allowedOrigins);
  if (!isFormPost(request))
    throw new Problem(415, 'A form is posted as application/x-www-form-urlencoded or multipart/form-data.');
  const result = bindPosted(
    model,
    await parseForm(request, await readBody(request, limits), limits),
    limits,
    options,
  );
  result.issues.push(
    ...(await checkRecord(result.record, model, options, new Set(result.issues.map(({ path }) => path)))),
  );
  return result;
}
