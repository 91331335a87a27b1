import { stringifyExactly } from '../model/values/exact-json.js';
import { CsvImport, type Grid } from '../ui/index.js';
import { say } from '../validation/messages.js';
import { checkRowCount } from '../xlsx/sheet-cells.js';
import { OWN_PATH } from './catalog.js';
import { button, element, signButton } from './elements.js';
import { askForNames } from './naming.js';
import { printList } from './print.js';
import type { OpenTable, Row, Tables } from './tables.js';

/** What the buttons need of the table's page. */
export interface ToolsHost {
  /** Where the import screen goes. */
  importer: HTMLElement;
  /** Saves what is unsaved, and resolves to whether all is. */
  leave(): Promise<boolean>;
  reopen(): void;
  report(error: unknown): void;
}

/** The server writes the file as the browser saves it, so neither holds all of it. */
async function download({ table }: OpenTable, { source }: Grid<Row>, format: 'csv' | 'xlsx'): Promise<void> {
  await source.ready;
  if (source.error) throw source.error;
  if (format === 'xlsx') checkRowCount(source.count);
  const asked = new URLSearchParams({ table, format, query: stringifyExactly(source.query) });
  element('a', { href: `${OWN_PATH}export?${asked}`, download: true }).click();
}

function importButton(
  { Model, store }: OpenTable,
  { source }: Grid<Row>,
  importer: HTMLElement,
): HTMLElement {
  importer.addEventListener('formbinding:imported', () => void source.refresh());
  const turn = () => {
    if (!importer.firstChild) new CsvImport(importer, Model, store);
    importer.hidden = !importer.hidden;
    opener.ariaExpanded = `${!importer.hidden}`;
  };
  const opener = button(say('importCsv', 'Import CSV'), turn, { 'aria-expanded': 'false' });
  return opener;
}

/** The buttons for a whole table. On a narrow screen they fold away behind the first. */
export function tableTools(
  tables: Tables,
  table: OpenTable,
  grid: Grid<Row>,
  host: ToolsHost,
): HTMLElement[] {
  const afterSaving = (job: () => Promise<unknown>) => () =>
    host
      .leave()
      .then((isSaved) => isSaved && job())
      .catch(host.report);
  const rename = async () => (await askForNames(tables, table)) && host.reopen();
  const tools = element(
    'div',
    { class: 'tools' },
    !table.isReadOnly && importButton(table, grid, host.importer),
    button(
      say('exportCsv', 'Export CSV'),
      afterSaving(() => download(table, grid, 'csv')),
    ),
    button(
      say('exportXlsx', 'Export .xlsx'),
      afterSaving(() => download(table, grid, 'xlsx')),
    ),
    button(
      say('printList', 'Print list'),
      afterSaving(() => printList(table, grid)),
      { class: 'print-list' },
    ),
    table.model.keys.length === 1 && button(say('names', 'Names'), afterSaving(rename)),
  );
  const turn = () => {
    more.ariaExpanded = `${more.ariaExpanded !== 'true'}`;
  };
  const more = signButton('⋯', say('more', 'More'), turn, 'more');
  more.ariaExpanded = 'false';
  return [more, tools];
}
