import { escapeHtml, OWN_PATH, respond } from '../assets.js';

// What a person sees after sending the form without JavaScript.

export const RECEIPT_PATH = `${OWN_PATH}saved`;

/** More would make the receipt's address too long. */
const MOST_NAMES = 20;

function page(title: string, body: string, status: number): Response {
  const html = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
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

export function receiptPage({ searchParams }: URL, leftOut: string[]): Response {
  const notStored = [...leftOut, ...searchParams.getAll('unknown')];
  const note = notStored.length ? `<p>Not stored: ${escapeHtml(notStored.join(', '))}.</p>` : '';
  return page(
    `Saved as record ${Number(searchParams.get('record'))}.`,
    `${note}<p><a href="/">Back to the form</a></p>`,
    200,
  );
}

export function refusalPage(reasons: string[], status: number): Response {
  const items = reasons.map((reason) => `<li>${escapeHtml(reason)}</li>`).join('');
  return page(
    'Nothing was stored.',
    `<ul>${items}</ul><p>Use your browser's Back button to return to what you typed.</p>`,
    status,
  );
}
