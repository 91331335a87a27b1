import { create, emit, Teardown } from '../../binding/dom.js';
import type { DateOrder, DecimalMark } from '../../csv/conventions.js';
import { convert, importable, matchHeaders } from '../../csv/convert.js';
import { pacer } from '../../csv/pace.js';
import { readTable } from '../../csv/read-csv.js';
import type { CsvTable } from '../../csv/split.js';
import { describe } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { humanize, labelOf } from '../../model/convention/labels.js';
import { observe, read } from '../../model/observe/observe.js';
import { splitBatchPath } from '../../model/paths.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { generatedKey } from '../../store/keys.js';
import type { Store } from '../../store/store.js';
import { messageOf, type Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { Grid } from '../grid/grid.js';
import { describeRows, ImportRun, type Entry } from './import-run.js';
import { importScreen } from './import-screen.js';

/** A row of the preview: its index, and its cells under `c0`, `c1` and so on. */
type Line = Record<string, unknown> & { row: number; index: number };

const PROBLEMS_LISTED = 200;

/**
 * A screen that shows a CSV file, lets the person map its columns, lists what is wrong, and stores the rest.
 * It fires `formbinding:imported` after each run.
 * @example
 * new CsvImport(document.querySelector('#import'), Customer, store);
 */
export class CsvImport<T extends object> {
  readonly #model: Model;
  readonly #run: ImportRun<T>;
  readonly #screen: ReturnType<typeof importScreen>;
  readonly #teardown = new Teardown();
  /** What belongs to the file that is shown. */
  readonly #shown = new Teardown();
  readonly #state = observe({ results: 0 });
  readonly #maxBytes: number | undefined;
  #file: Blob | undefined;
  #table: CsvTable | undefined;
  #entries: Entry<T>[] = [];
  /** What concerns whole columns. While there is any, nothing is imported. */
  #blocking: Issue[] = [];
  #mapping: (string | null)[] = [];
  #work: { abort: AbortController; done: Promise<void> } | undefined;

  constructor(element: Element, Model: ModelClass<T>, store: Store<T>, options: { maxBytes?: number } = {}) {
    const [screen, teardown] = [(this.#screen = importScreen(element.ownerDocument)), this.#teardown];
    this.#model = describe(Model);
    this.#run = new ImportRun(store);
    this.#maxBytes = options.maxBytes;
    element.append(screen.root);
    teardown.add(() => screen.root.remove());
    teardown.listen(
      screen.file,
      'change',
      () => screen.file.files![0] && void this.open(screen.file.files![0]),
    );
    // Choosing the same file again, once it has been mended, would otherwise be no change.
    teardown.listen(screen.file, 'click', () => (screen.file.value = ''));
    teardown.listen(screen.encoding, 'change', () => this.#file && void this.open(this.#file));
    for (const select of [screen.dateOrder, screen.decimalMark])
      teardown.listen(select, 'change', () => void this.#do((signal) => this.#check(signal)));
    teardown.listen(screen.start, 'click', () => screen.start.ariaDisabled === 'false' && void this.start());
    teardown.listen(screen.cancel, 'click', () => this.cancel());
  }

  /** Reads and shows a file, as choosing it does. */
  open(file: Blob): Promise<void> {
    this.#file = file;
    return this.#do(async (signal) => {
      this.#shown.run();
      [this.#table, this.#entries, this.#blocking] = [undefined, [], []];
      const options = {
        signal,
        encoding: this.#screen.encoding.value || undefined,
        maxBytes: this.#maxBytes,
        onProgress: this.#showProgress,
      };
      this.#preview((this.#table = await readTable(file, this.#model, options)));
      await this.#check(signal);
    });
  }

  /** Stores the rows that have no problem and are not stored yet. */
  async start(): Promise<void> {
    await this.#work?.done;
    if (this.#blocking.length) return;
    await this.#do((signal) => this.#run.run(this.#entries, signal, this.#showProgress));
    emit(this.#screen.root, 'formbinding:imported', {
      rows: this.#numbersOf(({ id }) => this.#run.stored.has(id)),
    });
  }

  /** Stops after the batch that is under way. */
  cancel(): void {
    this.#work?.abort.abort();
  }

  dispose(): void {
    this.cancel();
    this.#shown.run();
    this.#teardown.run();
  }

  readonly #showProgress = (done: number) => void (this.#screen.progress.value = done);

  /** Runs one piece of work at a time. A new one ends the one before. */
  #do(job: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { progress, cancel, start } = this.#screen;
    const [abort, earlier] = [new AbortController(), this.#work];
    earlier?.abort.abort();
    start.ariaDisabled = 'true';
    const done = (async () => {
      await earlier?.done;
      progress.hidden = cancel.hidden = false;
      progress.value = 0;
      const failure = await job(abort.signal).then(() => '', messageOf);
      if (this.#work?.abort !== abort) return;
      if (cancel.matches(':focus')) start.focus();
      progress.hidden = cancel.hidden = true;
      this.#report(abort.signal.aborted ? say('cancelled', 'Cancelled.') : failure);
    })();
    this.#work = { abort, done };
    return done;
  }

  #preview(table: CsvTable): void {
    const model = this.#model;
    // The store numbers new records itself, so a column of old keys is left out unless the person maps it.
    this.#mapping = matchHeaders(model, table.columns).map((path) =>
      path === generatedKey(model)?.name ? null : path,
    );
    const mapping = Object.fromEntries(this.#mapping.map((path, at) => [`c${at}`, path]));
    const choices = importable(model).flatMap(([path, field]) =>
      field.readOnly ? [] : [{ value: path, text: path === field.name ? labelOf(field) : humanize(path) }],
    );
    const lines = table.cells.map((cells, index) => {
      const line: Line = { row: table.rowNumbers[index]!, index, status: '' };
      for (let at = 0; at < table.columns.length; at++) line[`c${at}`] = cells[at] ?? '';
      return line;
    });
    const entryOf = ({ index }: Line) => (void this.#state.results, this.#entries[index]);
    const flag = (className: string, text: string, title = '') =>
      create(this.#screen.root, 'span', { className, title }, text);
    const status = (line: Line) => {
      const entry = entryOf(line);
      if (entry && this.#run.stored.has(entry.id))
        return flag('formbinding-stored', say('rowStored', 'Stored'));
      return entry?.issues.length
        ? flag('formbinding-problem', say('rowProblem', 'Problem'), entry.issues[0]!.message)
        : '';
    };
    const columns = table.columns.map((label, at) => ({
      path: `c${at}`,
      label,
      template: (line: Line, text: string) => {
        const issue = entryOf(line)?.issues.find(({ path }) => path === this.#mapping[at]);
        return issue && flag('formbinding-problem', text || '—', issue.message);
      },
    }));
    const grid = new Grid<Line>(this.#screen.preview, lines, {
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
          record: mapping,
          label: say('importAs', 'Import as'),
          cell: (path) => path[0] === 'c' && { type: 'string', options: choices },
        },
      ],
    });
    this.#shown.add(() => grid.dispose());
    this.#shown.add(
      watch(() => {
        const chosen = table.columns.map((_, at) => read(mapping, `c${at}`) as string | null);
        if (`${chosen}` === `${this.#mapping}`) return;
        this.#mapping = chosen;
        untracked(() => void this.#do((signal) => this.#check(signal)));
      }),
    );
  }

  async #check(signal: AbortSignal): Promise<void> {
    const [table, mapping, { dateOrder, decimalMark }] = [this.#table, this.#mapping, this.#screen];
    if (!table) return;
    this.#entries = [];
    const options = {
      dateOrder: (dateOrder.value || undefined) as DateOrder,
      decimalMark: (decimalMark.value || undefined) as DecimalMark,
    };
    const { rows, issues } = await convert<T>(
      table,
      this.#model,
      mapping,
      options,
      pacer({ signal, onProgress: this.#showProgress }, 0.5, 1),
    );
    const seen = new Map<string, number>();
    const entries = rows.map((record, index): Entry<T> => {
      const cells = table.cells[index]!.join('\0');
      return {
        id: `${seen.set(cells, (seen.get(cells) ?? 0) + 1).get(cells)}\0${cells}`,
        record,
        issues: [],
      };
    });
    const blocking: Issue[] = [];
    for (const issue of [...table.issues, ...issues]) {
      const row = splitBatchPath(issue.path);
      (row ? entries[row.index]!.issues : blocking).push({ ...issue, path: row?.path ?? '' });
    }
    const twice = mapping.find((path, at) => path && mapping.indexOf(path) < at);
    if (twice)
      blocking.push({
        path: twice,
        code: 'tie',
        message: say('mappedTwice', 'Two columns are imported as {0}.', [humanize(twice)]),
      });
    if (!mapping.some(Boolean))
      blocking.push({
        path: '',
        code: 'noColumns',
        message: say('noneMapped', 'Choose what to import each column as.'),
      });
    [this.#entries, this.#blocking] = [entries, blocking];
  }

  #numbersOf(test: (entry: Entry<T>) => unknown): number[] {
    return this.#entries.flatMap((entry, index) => (test(entry) ? [this.#table!.rowNumbers[index]!] : []));
  }

  #report(note: string): void {
    const { summary, problems, start } = this.#screen;
    const run = this.#run;
    const [stored, unsure] = [
      this.#numbersOf(({ id }) => run.stored.has(id)),
      this.#numbersOf(({ id }) => run.isUnsure(id)),
    ];
    const faulty = this.#numbersOf(({ id, issues }) => issues.length && !run.stored.has(id));
    const ready = this.#blocking.length ? 0 : this.#entries.length - stored.length - faulty.length;
    const sentences = [
      note,
      stored.length && say('rowsStored', 'Stored: {0} (rows {1}).', [stored.length, describeRows(stored)]),
      unsure.length &&
        say('rowsUnsure', 'No answer came for rows {0}; importing again stores each only once.', [
          describeRows(unsure),
        ]),
      ready && say('rowsReady', 'Ready to import: {0}.', [ready]),
      faulty.length && say('rowsFaulty', 'With problems, and left out: {0}.', [faulty.length]),
    ];
    summary.textContent = sentences.filter(Boolean).join(' ');
    const messages = this.#blocking.map(({ message }) => message);
    for (const [index, { issues }] of this.#entries.entries()) {
      const row = this.#table!.rowNumbers[index];
      // What a store refused comes without its row.
      for (const { message } of messages.length < PROBLEMS_LISTED ? issues : [])
        messages.push(
          message.includes(` ${row}`) ? message : say('inRow', 'Row {row}: {0}', { row, 0: message }),
        );
    }
    problems.replaceChildren(...messages.map((message) => create(problems, 'li', {}, message)));
    problems.hidden = !messages.length;
    start.ariaDisabled = `${!ready}`;
    this.#state.results++;
  }
}
