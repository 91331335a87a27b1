import { localeOf } from '../../../binding/dom.js';
import { wordingOf } from '../../../server/http/wordings.js';
import type { Issue } from '../../../validation/issue.js';
import { say, type Messages } from '../../../validation/messages.js';
import { reword } from '../../../validation/wording.js';
import { escapeHtml, OWN_PATH, respond } from '../assets.js';
import { languageOf, messagesOf } from '../language.js';
import type { ServedForm } from './served-form.js';

// What a person sees after sending the form without JavaScript.

export const RECEIPT_PATH = `${OWN_PATH}saved`;

/** More would make the receipt's address too long. */
const MOST_NAMES = 20;

/** The language of the person whom a page is for. */
export interface Reader {
  lang: string;
  messages: Messages;
}

/** Why nothing was stored, in the server's language. */
export type Reason = Pick<Issue, 'message'> & Partial<Issue>;

export async function readerOf(request: Request, { form }: ServedForm): Promise<Reader> {
  const language = languageOf(request, localeOf(form));
  return { lang: language.name, messages: await messagesOf(language) };
}

function page({ lang }: Reader, title: string, body: string, status: number): Response {
  const html = `<!doctype html>
<html lang="${lang}"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<body style="font-family: system-ui, sans-serif; margin: 2rem"><main><h1>${escapeHtml(title)}</h1>${body}</main></body></html>`;
  return respond(html, 'text/html; charset=utf-8', status);
}

/** `unknown` has the names that were sent but have no column. */
export function receiptAddress(id: number, unknown: string[]): string {
  const query = new URLSearchParams({ record: `${id}` });
  for (const name of unknown.slice(0, MOST_NAMES)) query.append('unknown', name.slice(0, 60));
  return `${RECEIPT_PATH}?${query}`;
}

export function receiptPage({ searchParams }: URL, leftOut: string[], reader: Reader): Response {
  const { messages } = reader;
  const names = [...leftOut, ...searchParams.getAll('unknown')];
  const notStored = say('notStored', 'Not stored: {0}.', [names.join(', ')], messages);
  const note = names.length ? `<p>${escapeHtml(notStored)}</p>` : '';
  const back = say('backToForm', 'Back to the form', {}, messages);
  const title = say('savedAs', 'Saved as record {0}.', [Number(searchParams.get('record'))], messages);
  return page(reader, title, `${note}<p><a href="/">${escapeHtml(back)}</a></p>`, 200);
}

export function refusalPage(reasons: Reason[], status: number, reader: Reader): Response {
  const { messages } = reader;
  const texts = reasons.map((reason) => reword(reason.message, wordingOf(reason), { messages }));
  const items = texts.map((text) => `<li>${escapeHtml(text)}</li>`).join('');
  const advice = say('goBack', "Use your browser's Back button to return to what you typed.", {}, messages);
  const title = say('nothingStored', 'Nothing was stored.', {}, messages);
  return page(reader, title, `<ul>${items}</ul><p>${escapeHtml(advice)}</p>`, status);
}
