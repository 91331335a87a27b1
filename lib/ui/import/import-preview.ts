import { create } from '../../binding/dom.js';
import { restoreText } from '../../csv/formulas.js';
import { importable, matchHeaders, type Mapping } from '../../csv/match-headers.js';
import type { Table, TableRow } from '../../csv/table.js';
import { humanize, labelOf } from '../../model/convention/labels.js';
import type { Choice, Model } from '../../model/field.js';
import { read } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import type { Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { Grid } from '../grid/grid.js';
import { ROWS_SHOWN, type Fate } from './import-plan.js';

/** A row of the grid: its number, its index, and its cells under `cell0`, `cell1` and so on. */
type Line = Record<string, unknown> & { row: number; index: number };

/** What the preview asks of the import, and tells it. */
interface PreviewHost {
  /** Empty until the file has been checked. */
  rowAt(index: number): { fate?: Fate; issues?: Issue[] };
  onRemap(): void;
}

const cellPath = (column: number) => `cell${column}`;

function firstRows(table: Table): TableRow[] {
  const first: TableRow[] = [];
  for (const { rows } of table.parts()) {
    first.push(...rows);
    if (first.length >= ROWS_SHOWN) break;
  }
  return first.slice(0, ROWS_SHOWN);
}

function linesOf(table: Table): Line[] {
  return firstRows(table).map(({ cells, number }, index) => {
    const line: Line = { row: number, index, status: '' };
    cells.slice(0, table.columns.length).forEach((cell, column) => {
      line[cellPath(column)] = restoreText(cell);
    });
    return line;
  });
}

function propertyChoices(model: Model): Choice[] {
  return importable(model)
    .filter(({ field }) => !field.readOnly || field.key || field.version)
    .map(({ path, field }) => ({ value: path, text: path === field.name ? labelOf(field) : humanize(path) }));
}

/** A file in a grid, with its problems marked, under a row of selects that map its columns. */
export class ImportPreview {
  mapping: Mapping;
  readonly #grid: Grid<Line>;
  readonly #stopWatching: () => void;

  constructor(
    element: HTMLElement,
    readonly table: Table,
    model: Model,
    host: PreviewHost,
    earlier?: ImportPreview,
  ) {
    // What the person has mapped by hand stays, as long as a correction leaves the columns as they were.
    const hasSameColumns = earlier?.table.columns.join('\0') === table.columns.join('\0');
    this.mapping = hasSameColumns ? earlier.mapping : matchHeaders(model, table.columns);
    const selects = Object.fromEntries(this.mapping.map((path, column) => [cellPath(column), path]));
    const choices = propertyChoices(model);
    const flag = (className: string, text: string, title = '') =>
      create(element, 'span', { className, title }, text);
    const status = ({ index }: Line) => {
      const { fate, issues } = host.rowAt(index);
      if (fate === 'faulty')
        return flag('formbinding-problem', say('rowProblem', 'Problem'), issues?.[0]?.message);
      if (fate === 'stored') return flag('formbinding-stored', say('rowStored', 'Stored'));
      const words = {
        new: say('rowNew', 'New'),
        changed: say('rowChanged', 'Changed'),
        same: say('rowSame', 'Same'),
      };
      return fate ? words[fate] : '';
    };
    const columns = table.columns.map((label, column) => ({
      path: cellPath(column),
      label,
      template: ({ index }: Line, text: string) => {
        const issue = host.rowAt(index).issues?.find(({ path }) => path === this.mapping[column]);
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
