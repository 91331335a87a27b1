import { createHash } from 'node:crypto';
import { OWN_PATH, type PageData } from '../../../app/catalog.js';
import { fullNameOf } from '../../../server/dialects/sql.js';
import { say } from '../../../validation/messages.js';
import { ownAsset, respond } from '../assets.js';
import { languageOf, messagesOf } from '../language.js';
import { catalogOf, type ServedTables } from './served-tables.js';
import { tableFacts } from './table-facts.js';

function policyFor(styles: string): string {
  const hash = createHash('sha256').update(styles).digest('base64');
  return `default-src 'self'; style-src 'self' 'sha256-${hash}'; img-src 'self' data: blob:; frame-ancestors 'none'`;
}

/** The application's page. To save requests it brings its styles and sentences, the list of tables, and the description of the one that the URL opens. */
export async function appPage(served: ServedTables, request: Request): Promise<Response> {
  const url = new URL(request.url);
  const language = languageOf(request);
  const messages = await messagesOf(language);
  const { tables } = served;
  const wanted = url.searchParams.get('table');
  const table = tables.find(({ name, isView }) => (wanted ? fullNameOf(name) === wanted : !isView));
  // The application asks again for one that fails, and then shows why.
  const opened = table && (await tableFacts(served, table, url.origin).catch(() => undefined));
  const styles = await (await ownAsset('serve/browser.css'))!.text();
  const data: PageData = {
    catalog: catalogOf(served),
    opened,
    messages: language.name === 'en' ? {} : messages,
  };
  const page = respond(
    `<!doctype html>
<html lang="${language.locale}"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${say('records', 'Records', {}, messages)}</title>
<link rel="icon" href="data:,"><style>${styles}</style>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<body><script src="${OWN_PATH}serve/browser.js"></script></body></html>`,
    'text/html; charset=utf-8',
  );
  page.headers.set('content-security-policy', policyFor(styles));
  return page;
}
