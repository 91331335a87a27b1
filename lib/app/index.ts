import { say } from '../validation/messages.js';
import type { Catalog } from './catalog.js';
import { h, toElement } from '../ui/markup.js';
import { messageOf } from '../validation/issue.js';
import { showTable } from './table-page.js';

// The page of `formbinding serve` that browses a database.

async function start(main: HTMLElement): Promise<void> {
  const catalog = (await (await fetch('/_formbinding/catalog.json')).json()) as Catalog;
  const { title, page, tables } = catalog;
  const wanted = new URLSearchParams(location.search).get('table');
  const entry = tables.find(({ table }) => table === wanted) ?? tables[0];
  // Real links, so that the browser warns before unsaved edits are left behind.
  const links = tables.map(({ table, label }) =>
    h(
      'a',
      { href: `?${new URLSearchParams({ table })}`, 'aria-current': table === entry?.table && 'page' },
      label,
    ),
  );
  main.before(
    toElement(
      document,
      h(
        'nav',
        { 'aria-label': say('tables', 'Tables') },
        h('strong', {}, title),
        page && h('a', { href: page }, say('theForm', 'The form')),
        ...links,
      ),
    ),
  );
  if (!entry) throw new Error('This database has no tables.');
  document.title = `${entry.label} · ${title}`;
  await showTable(main, entry, catalog);
}

const main = document.querySelector('main')!;
start(main).catch((error: unknown) =>
  main.append(toElement(document, h('p', { role: 'alert' }, messageOf(error)))),
);
