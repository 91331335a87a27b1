import { wordsOf } from '../../../model/convention/labels.js';
import { append } from '../../../model/list-map.js';
import type { Handler } from '../../../server/http/handler.js';
import { limitsOf, readBody } from '../../../server/http/limits.js';
import { refuseCrossSite } from '../../../server/http/same-origin.js';
import { StoreError, ValidationError } from '../../../store/errors.js';
import type { Issue } from '../../../validation/issue.js';
import { say } from '../../../validation/messages.js';
import {
  POST_PATH,
  postedNameOf,
  submitButtonsOf,
  unknownNames,
  valuesOf,
  type Posted,
} from './posted-values.js';
import { readerOf, receiptAddress, refusalPage } from './receipt-pages.js';
import type { ServedForm } from './served-form.js';

const WITHDRAWING = ['cancel', 'delete', 'undo', 'reset'];

/** The path on this server to which a form of the file would be posted, if any. */
function actionPathOf(form: HTMLFormElement, pageUrl: URL): string | undefined {
  const action = form.getAttribute('action') ?? '';
  if (!URL.canParse(action, pageUrl.href)) return undefined;
  const { origin, pathname } = new URL(action, pageUrl);
  return origin === pageUrl.origin ? pathname : undefined;
}

/** A page's own script may still post to the old action. That counts too, unless another form is posted there. */
export function isPostOfForm({ form }: ServedForm, { pathname }: URL, pageUrls: URL[]): boolean {
  if (pathname === POST_PATH) return true;
  const goesThere = (each: HTMLFormElement) => pageUrls.some((url) => actionPathOf(each, url) === pathname);
  const others = [...form.ownerDocument.querySelectorAll('form')].filter(
    (other) => other !== form && other.getAttribute('method')?.toLowerCase() === 'post',
  );
  return goesThere(form) && !others.some(goesThere);
}

/** Undefined for a body that is no form, or is not in UTF-8, in which it would become other characters. */
async function readPosted(request: Request): Promise<Posted | undefined> {
  const body = await readBody(request, limitsOf());
  const headers = { 'content-type': request.headers.get('content-type') ?? '' };
  const data = await new Response(body, { headers }).formData().catch(() => undefined);
  if (!data) return undefined;
  const hasOwnReplacementSign = body.includes('\ufffd') || /%EF%BF%BD/i.test(`${body}`);
  const posted: Posted = new Map();
  for (const [name, value] of data) {
    if (typeof value !== 'string') continue;
    if (!hasOwnReplacementSign && (name + value).includes('\ufffd')) return undefined;
    append(posted, name, value.replace(/\r\n?/g, '\n'));
  }
  return posted;
}

/** Whether the form was sent by a button such as Cancel. */
function isWithdrawn({ form }: ServedForm, posted: Posted): boolean {
  return submitButtonsOf(form).some(
    ({ name, value }) =>
      posted.get(name)?.includes(value) && wordsOf(name).some((word) => WITHDRAWING.includes(word)),
  );
}

async function store(request: Request, served: ServedForm, api: Handler): Promise<Response> {
  refuseCrossSite(request);
  const posted = await readPosted(request);
  if (!posted) throw new StoreError(400, say('notAForm', 'What was sent is not a form in UTF-8.'));
  if (isWithdrawn(served, posted)) return new Response(null, { status: 303, headers: { location: '/' } });
  const names = [...served.columns.map(postedNameOf), ...served.hidden.map(({ name }) => name)];
  if (!names.some((name) => posted.has(name)))
    throw new StoreError(422, say('noFields', "None of the form's fields was sent."));
  const { values, issues } = valuesOf(served, posted);
  if (issues.length) throw new ValidationError(issues);

  const reply = await api(
    new Request(new URL(served.plan.url, request.url), {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(values),
    }),
  );
  const answer = (await reply.json()) as { id: number; detail: string; issues?: Issue[] };
  if (!reply.ok)
    throw answer.issues ? new ValidationError(answer.issues) : new StoreError(reply.status, answer.detail);
  // The receipt has an address of its own, so that reloading it stores nothing again.
  const location = receiptAddress(answer.id, unknownNames(served, posted));
  return new Response(null, { status: 303, headers: { location } });
}

/** Stores an ordinary post of the form through the API, which validates it. The answer is a page for a person. */
export async function receivePost(request: Request, served: ServedForm, api: Handler): Promise<Response> {
  try {
    return await store(request, served, api);
  } catch (error) {
    const reader = await readerOf(request, served);
    if (error instanceof ValidationError) return refusalPage(error.issues, 422, reader);
    if (error instanceof StoreError) return refusalPage([{ message: error.message }], error.status, reader);
    throw error;
  }
}
