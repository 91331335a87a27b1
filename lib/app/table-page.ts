import { writeCsv } from '../csv/write-csv.js';
import { watch } from '../model/observe/watch.js';
import { BindingSource } from '../records/source/binding-source.js';
import { say } from '../validation/messages.js';
import type { Catalog, CatalogEntry } from './catalog.js';
import { loadModel } from '../store/http/description.js';
import { HttpStore } from '../store/http/http-store.js';
import { CsvImport, Grid, RecordNavigator, renderForm, StatusPanel, Toolbar } from '../ui/index.js';
import { h, toElement } from '../ui/markup.js';
import { messageOf } from '../validation/issue.js';
import { writeXlsx } from '../xlsx/index.js';
import { detailSection, urlOf } from './details.js';

const part = (className: string, tag = 'div') => toElement(document, h(tag, { class: className }));

function download(name: string, file: Blob): void {
  const href = URL.createObjectURL(file);
  toElement(document, h('a', { href, download: name })).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** One table: a grid to find a record in, a form to edit it, and the rows that refer to it. */
export async function showTable(main: HTMLElement, entry: CatalogEntry, { tables }: Catalog): Promise<void> {
  const { table, label, isReadOnly } = entry;
  const Model = await loadModel(urlOf(table));
  const store = new HttpStore(Model, urlOf(table));
  const source = new BindingSource(store);
  const list = part('list');
  const tools = part('tools');
  const status = part('status');
  const importer = part('importer', 'section');
  const exporter = toElement(document, h('button', { type: 'button' }, say('exportCsv', 'Export CSV')));
  const sheetExporter = toElement(
    document,
    h('button', { type: 'button' }, say('exportXlsx', 'Export .xlsx')),
  );
  const opener = toElement(
    document,
    h(
      'button',
      { type: 'button', 'aria-expanded': 'false', hidden: isReadOnly },
      say('importCsv', 'Import CSV'),
    ),
  );
  const note = toElement(document, h('p', { role: 'status' }, isReadOnly && 'Read-only'));
  const form = renderForm(Model, { store, buttons: false });
  const binder = form.binder!;
  const heading = toElement(
    document,
    h(
      'header',
      {},
      h('h1', {}, label),
      note,
      h('div', { class: 'formbinding-toolbar' }, opener, exporter, sheetExporter),
    ),
  );
  main.append(heading, importer, list, tools, status, form);

  new Grid(list, source, { label, readOnly: true });
  new RecordNavigator(tools, source);
  source.bind(binder);
  if (isReadOnly) {
    watch(() => {
      form.hidden = !source.current;
    });
  } else {
    new Toolbar(tools, binder, { find: false });
    new StatusPanel(status, binder);
    new CsvImport(importer, Model, store);
  }
  importer.hidden = true;
  importer.addEventListener('formbinding:imported', () => void source.refresh());
  opener.onclick = () => {
    importer.hidden = !importer.hidden;
    opener.ariaExpanded = `${!importer.hidden}`;
  };
  const exportAs = async (extension: string, write: (rows: object[]) => Blob | Promise<Blob>) => {
    try {
      download(`${table}.${extension}`, await write(await store.find(source.query)));
    } catch (error) {
      note.textContent = messageOf(error);
    }
  };
  exporter.onclick = () => exportAs('csv', (rows) => new Blob([writeCsv(rows, Model)], { type: 'text/csv' }));
  sheetExporter.onclick = () => exportAs('xlsx', (rows) => writeXlsx(rows, Model));

  for (const child of entry.children) {
    const childEntry = tables.find((other) => other.table === child.table)!;
    main.append(await detailSection(source, childEntry, child.foreignKey));
  }
}
