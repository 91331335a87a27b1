import { create } from '../../binding/dom.js';
import { importable, matchHeaders, type Mapping } from '../../csv/match-headers.js';
import type { CsvTable } from '../../csv/split.js';
import { humanize, labelOf } from '../../model/convention/labels.js';
import type { Choice, Model } from '../../model/field.js';
import { read } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { generatedKey } from '../../store/keys.js';
import { say } from '../../validation/messages.js';
import { Grid } from '../grid/grid.js';
import type { ImportRow } from './import-run.js';

/** A row of the grid: its number, its index, and its cells under `cell0`, `cell1` and so on. */
type Line = Record<string, unknown> & { row: number; index: number };

/** What the preview asks of the import, and tells it. */
interface PreviewHost {
  /** Undefined until the file has been checked. */
  rowAt(index: number): ImportRow<unknown> | undefined;
  isStored(row: ImportRow<unknown>): boolean;
  onRemap(): void;
}

const cellPath = (column: number) => `cell${column}`;

function linesOf({ cells, columns, rowNumbers }: CsvTable): Line[] {
  const paths = columns.map((_, column) => cellPath(column));
  return cells.map((texts, index) => {
    const line: Line = { row: rowNumbers[index]!, index, status: '' };
    for (let column = 0; column < paths.length; column++) line[paths[column]!] = texts[column] ?? '';
    return line;
  });
}

function propertyChoices(model: Model): Choice[] {
  return importable(model)
    .filter(({ field }) => !field.readOnly)
    .map(({ path, field }) => ({ value: path, text: path === field.name ? labelOf(field) : humanize(path) }));
}

/** A file in a grid, with its problems marked, under a row of selects that map its columns. */
export class ImportPreview {
  mapping: Mapping;
  readonly #grid: Grid<Line>;
  readonly #stopWatching: () => void;

  constructor(
    element: HTMLElement,
    readonly table: CsvTable,
    model: Model,
    host: PreviewHost,
  ) {
    // The store numbers new records itself, so a column of old keys is left out unless the person maps it.
    this.mapping = matchHeaders(model, table.columns).map((path) =>
      path === generatedKey(model)?.name ? null : path,
    );
    const selects = Object.fromEntries(this.mapping.map((path, column) => [cellPath(column), path]));
    const choices = propertyChoices(model);
    const flag = (className: string, text: string, title = '') =>
      create(element, 'span', { className, title }, text);
    const status = ({ index }: Line) => {
      const row = host.rowAt(index);
      if (row && host.isStored(row)) return flag('formbinding-stored', say('rowStored', 'Stored'));
      const issue = row?.issues[0];
      return issue ? flag('formbinding-problem', say('rowProblem', 'Problem'), issue.message) : '';
    };
    const columns = table.columns.map((label, column) => ({
      path: cellPath(column),
      label,
      template: ({ index }: Line, text: string) => {
        const issue = host.rowAt(index)?.issues.find(({ path }) => path === this.mapping[column]);
        return issue && flag('formbinding-problem', text || '—', issue.message);
      },
    }));
    this.#grid = new Grid<Line>(element, linesOf(table), {
      label: say('preview', 'The file'),
      readOnly: true,
      toolbar: false,
      columns: [
        { path: 'row', label: say('row', 'Row'), width: 70 },
        { path: 'status', label: say('rowStatus', 'Status'), width: 90, template: status },
        ...columns,
      ],
      pinned: [
        {
          record: selects,
          label: say('importAs', 'Import as'),
          cell: (path) => path in selects && { type: 'string', options: choices },
        },
      ],
    });
    this.#stopWatching = watch(() => {
      const chosen = columns.map(({ path }) => read(selects, path) as string | null);
      if (`${chosen}` === `${this.mapping}`) return;
      this.mapping = chosen;
      untracked(host.onRemap);
    });
  }

  dispose(): void {
    this.#stopWatching();
    this.#grid.dispose();
  }
}
