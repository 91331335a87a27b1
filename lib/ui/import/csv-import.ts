import { create, emit, Teardown } from '../../binding/dom.js';
import { describe } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { observe, read } from '../../model/observe/observe.js';
import { StoreError } from '../../store/errors.js';
import { HttpStore } from '../../store/http/http-store.js';
import { generatedKey } from '../../store/keys.js';
import type { Store } from '../../store/store.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { ImportFile } from './import-file.js';
import type { ImportPlan } from './import-plan.js';
import { ImportPreview } from './import-preview.js';
import { captionOf, problemsOf, summaryOf } from './import-report.js';
import { ImportRun } from './import-run.js';
import { importScreen } from './import-screen.js';
import { makePlan } from './make-plan.js';
import { identitiesOf } from './matching.js';

/** In bytes: the largest file, and the most that a workbook may unpack to. */
interface Limits {
  maxBytes?: number;
  maxUnpackedBytes?: number;
}

/**
 * A screen that shows a CSV file or a workbook, lets the person correct how it is read and map its columns, says what
 * is new, changed or wrong, and then stores it. It fires `formbinding:imported` after each run.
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
  readonly #limits: Limits;
  #file: ImportFile | undefined;
  #preview: ImportPreview | undefined;
  #plan: ImportPlan<T> | undefined;
  #job: { controller: AbortController; done: Promise<void> } | undefined;

  constructor(element: Element, Model: ModelClass<T>, store: Store<T>, limits: Limits = {}) {
    const screen = importScreen(element.ownerDocument);
    const teardown = this.#teardown;
    this.#screen = screen;
    this.#model = describe(Model);
    this.#run = new ImportRun(store);
    this.#limits = limits;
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
    for (const control of screen.settings.ofCells)
      teardown.listen(control, 'change', () => void this.#read(this.#preview));
    for (const control of screen.settings.ofMeaning) teardown.listen(control, 'change', this.#checkAgain);
    teardown.listen(screen.start, 'click', () => {
      if (screen.start.ariaDisabled === 'false') void this.start();
    });
    teardown.listen(screen.cancel, 'click', () => this.cancel());
  }

  /** Reads and shows a file, as choosing it does. */
  open(file: Blob): Promise<void> {
    this.#file = new ImportFile(file);
    this.#screen.settings.showTable(undefined);
    return this.#read();
  }

  /** Stores the new and the changed rows that have no problem and are not stored yet. */
  async start(): Promise<void> {
    await this.#job?.done;
    const plan = this.#plan;
    if (plan?.blocking.length) return;
    if (plan) await this.#startJob((signal) => this.#run.run(plan, signal, this.#showProgress));
    emit(this.#screen.root, 'formbinding:imported', { rows: plan?.numbersOf('stored') ?? [] });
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

  #read(earlier?: ImportPreview): Promise<void> {
    const { settings, preview } = this.#screen;
    return this.#startJob(async (signal) => {
      this.#closePreview();
      this.#plan = undefined;
      const options = { ...this.#limits, ...settings.fileOptions(), signal, onProgress: this.#showProgress };
      const table = await this.#file?.open(this.#model, options);
      signal.throwIfAborted();
      if (!table) return;
      settings.showTable(table);
      const rowAt = (index: number) => {
        read(this.#state, 'reports');
        return { fate: this.#plan?.fates[index], issues: this.#plan?.issues.get(index) };
      };
      this.#preview = new ImportPreview(
        preview,
        table,
        this.#model,
        { rowAt, onRemap: this.#checkAgain },
        earlier,
      );
      await this.#check(signal);
    });
  }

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
    const { settings } = this.#screen;
    this.#plan = undefined;
    const identities = identitiesOf(this.#model, mapping);
    // An empty table has nothing to match, and a store that may only be added to can't be asked.
    const usual = identities.find(({ isUnique }) => isUnique);
    const hasRecords = usual && (await this.#hasRecords());
    const key = generatedKey(this.#model);
    // The handler numbers every new record itself, whatever key a client sends.
    const canKeepKeys = !!key && mapping.includes(key.name) && !(this.#run.store instanceof HttpStore);
    this.#plan = await makePlan(table, this.#model, this.#run, {
      ...settings.formats(),
      mapping,
      identity: settings.chooseIdentity(identities, hasRecords ? usual : undefined, canKeepKeys),
      keepsKeys: canKeepKeys && settings.keepsKeys(),
      signal,
      onProgress: this.#showProgress,
    });
  }

  async #hasRecords(): Promise<boolean> {
    try {
      return (await this.#run.store.find({ limit: 1 })).length > 0;
    } catch (error) {
      if (error instanceof StoreError && error.status === 403) return false;
      throw error;
    }
  }

  #report(note: string): void {
    const { summary, problems, start, forecast, caption } = this.#screen;
    const plan = this.#plan;
    const report = plan && summaryOf(plan, this.#run.unsureIds);
    summary.textContent = [note, ...(report?.sentences ?? [])].filter(Boolean).join(' ');
    forecast.textContent = report?.forecast ?? '';
    caption.textContent = plan ? captionOf(plan) : '';
    const messages = plan ? problemsOf(plan) : [];
    problems.replaceChildren(...messages.map((message) => create(problems, 'li', {}, message)));
    problems.hidden = !messages.length;
    start.ariaDisabled = `${!report?.ready}`;
    this.#state.reports++;
  }
}
