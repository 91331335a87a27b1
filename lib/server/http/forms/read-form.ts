import { describe } from '../../../model/declare/describe.js';
import type { ModelClass } from '../../../model/field.js';
import type { Path } from '../../../model/paths.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Issue } from '../../../validation/issue.js';
import { checkRecord, type ValidateOptions } from '../../../validation/validate.js';
import { PostBinder } from './bind-posted.js';
import { limitsOf, readBody, type Limits } from '../limits.js';
import { isFormPost, parseForm } from './parse-form.js';
import { spoolingFiles } from './spool-file.js';
import { isStreamed, streamForm } from './stream-form.js';
import { partsOf } from '../body-parts.js';
import { Problem } from '../problem.js';
import { refuseCrossSite } from '../same-origin.js';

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
  /** Gets what a validator throws, which its issue does not repeat. Default `console.error`. */
  onError?(error: unknown): void;
}

/** What `readForm` gives. */
export interface PostedForm<T> {
  record: T;
  issues: Issue[];
  /** By path, the text as it was typed, for showing the form again. A repeated name gives a list. */
  typed: Record<string, string | string[]>;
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
  const model = describe(Model);
  const limits = limitsOf(options.limits);
  refuseCrossSite(request, options.allowedOrigins);
  if (!isFormPost(request))
    throw new Problem(415, 'A form is posted as application/x-www-form-urlencoded or multipart/form-data.');
  const { record = new Model(), onError = (error) => console.error(error) } = options;
  const posted = isStreamed(request, model)
    ? await streamForm({ model, request, limits, body: partsOf(request), takeFile: spoolingFiles(limits) })
    : await parseForm(request, await readBody(request, limits), limits);
  const binder = new PostBinder(model, posted, limits, options);
  binder.bind(model, record as Plain);
  const broken = await checkRecord(
    record,
    model,
    { ...options, onError },
    new Set(binder.issues.map(({ path }) => path)),
  );
  return { record, issues: [...binder.issues, ...broken], typed: binder.typed };
}
