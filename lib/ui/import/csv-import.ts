import { create, emit, Teardown } from '../../binding/dom.js';
import type { DateOrder, DecimalMark } from '../../csv/column-formats.js';
import { pacer } from '../../csv/pace.js';
import { readTable } from '../../csv/read-table.js';
import { describe } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { observe, read } from '../../model/observe/observe.js';
import type { Store } from '../../store/store.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { checkTable, type CheckedTable } from './check-table.js';
import { ImportPreview } from './import-preview.js';
import { problemsOf, summaryOf } from './import-report.js';
import { ImportRun } from './import-run.js';
import { importScreen } from './import-screen.js';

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
  /** The rows are too many to observe, so the preview follows this count of the reports instead. */
  readonly #state = observe({ reports: 0 });
  readonly #maxBytes: number | undefined;
  #file: Blob | undefined;
  #preview: ImportPreview | undefined;
  #checked: CheckedTable<T> = { rows: [], blocking: [] };
  #job: { controller: AbortController; done: Promise<void> } | undefined;

  constructor(element: Element, Model: ModelClass<T>, store: Store<T>, options: { maxBytes?: number } = {}) {
    const screen = importScreen(element.ownerDocument);
    const teardown = this.#teardown;
    this.#screen = screen;
    this.#model = describe(Model);
    this.#run = new ImportRun(store);
    this.#maxBytes = options.maxBytes;
    element.append(screen.root);
    teardown.add(() => screen.root.remove());
    teardown.listen(screen.file, 'change', () => {
      const file = screen.file.files![0];
      if (file) void this.open(file);
    });
    // Choosing the same file again, once it has been mended, would otherwise be no change.
    teardown.listen(screen.file, 'click', () => {
      screen.file.value = '';
    });
    teardown.listen(screen.encoding, 'change', () => {
      if (this.#file) void this.open(this.#file);
    });
    teardown.listen(screen.dateOrder, 'change', this.#checkAgain);
    teardown.listen(screen.decimalMark, 'change', this.#checkAgain);
    teardown.listen(screen.start, 'click', () => {
      if (screen.start.ariaDisabled === 'false') void this.start();
    });
    teardown.listen(screen.cancel, 'click', () => this.cancel());
  }

  /** Reads and shows a file, as choosing it does. */
  open(file: Blob): Promise<void> {
    this.#file = file;
    return this.#startJob(async (signal) => {
      this.#closePreview();
      this.#checked = { rows: [], blocking: [] };
      const table = await readTable(file, this.#model, {
        signal,
        encoding: this.#screen.encoding.value || undefined,
        maxBytes: this.#maxBytes,
        onProgress: this.#showProgress,
      });
      this.#preview = new ImportPreview(this.#screen.preview, table, this.#model, {
        rowAt: (index) => {
          read(this.#state, 'reports');
          return this.#checked.rows[index];
        },
        isStored: ({ id }) => this.#run.stored.has(id),
        onRemap: this.#checkAgain,
      });
      await this.#check(signal);
    });
  }

  /** Stores the rows that have no problem and are not stored yet. */
  async start(): Promise<void> {
    await this.#job?.done;
    if (this.#checked.blocking.length) return;
    await this.#startJob((signal) => this.#run.run(this.#checked.rows, signal, this.#showProgress));
    const stored = this.#checked.rows.filter(({ id }) => this.#run.stored.has(id));
    emit(this.#screen.root, 'formbinding:imported', { rows: stored.map(({ number }) => number) });
  }

  /** Stops after the batch that is under way. */
  cancel(): void {
    this.#job?.controller.abort();
  }

  dispose(): void {
    this.cancel();
    this.#closePreview();
    this.#teardown.run();
  }

  readonly #showProgress = (done: number) => {
    this.#screen.progress.value = done;
  };

  readonly #checkAgain = () => void this.#startJob((signal) => this.#check(signal));

  #closePreview(): void {
    this.#preview?.dispose();
    this.#preview = undefined;
  }

  /** Runs one job at a time. A new one ends the one before. */
  #startJob(job: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { progress, cancel, start } = this.#screen;
    const controller = new AbortController();
    const earlier = this.#job;
    earlier?.controller.abort();
    start.ariaDisabled = 'true';
    const runAfterEarlier = async () => {
      await earlier?.done;
      progress.hidden = false;
      progress.value = 0;
      cancel.hidden = false;
      const failure = await job(controller.signal).then(() => '', messageOf);
      if (this.#job?.controller !== controller) return;
      if (cancel.matches(':focus')) start.focus();
      progress.hidden = true;
      cancel.hidden = true;
      this.#report(controller.signal.aborted ? say('cancelled', 'Cancelled.') : failure);
    };
    this.#job = { controller, done: runAfterEarlier() };
    return this.#job.done;
  }

  async #check(signal: AbortSignal): Promise<void> {
    if (!this.#preview) return;
    const { table, mapping } = this.#preview;
    const formats = {
      dateOrder: (this.#screen.dateOrder.value || undefined) as DateOrder,
      decimalMark: (this.#screen.decimalMark.value || undefined) as DecimalMark,
    };
    const pause = pacer({ signal, onProgress: this.#showProgress }, 0.5, 1);
    this.#checked.rows = [];
    this.#checked = await checkTable<T>(table, this.#model, mapping, formats, pause);
  }

  #report(note: string): void {
    const { summary, problems, start } = this.#screen;
    const { sentences, ready } = summaryOf(this.#checked, this.#run);
    summary.textContent = [note, ...sentences].filter(Boolean).join(' ');
    const messages = problemsOf(this.#checked);
    problems.replaceChildren(...messages.map((message) => create(problems, 'li', {}, message)));
    problems.hidden = !messages.length;
    start.ariaDisabled = `${!ready}`;
    this.#state.reports++;
  }
}
