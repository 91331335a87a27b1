import { emit, Teardown } from '../../binding/dom.js';
import type { FormBinding } from '../../binding/form-binding.js';
import type { BindingOptions } from '../../binding/options.js';
import { describe } from '../../model/declare/describe.js';
import type { ModelClass } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import { settle } from '../../model/observe/watch.js';
import type { Path } from '../../model/paths.js';
import { ValidationError } from '../../store/errors.js';
import { fileLinksOf } from '../../store/files/file-links.js';
import { keyText } from '../../store/keys.js';
import type { Key, Store } from '../../store/store.js';
import { trackingOf } from '../../store/tracking.js';
import { messageOf, type Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { startLive } from '../live/start-live.js';
import type { BinderOptions, Prompts } from './binder-options.js';
import { attachButton, attachButtons } from './buttons.js';
import { commandsFor, type Action, type Commands } from './commands.js';
import { attachKeyboard } from './keyboard.js';
import { OpenRecord } from './open-record.js';
import { lockWhatIsRefused, maySave } from './permission-lock.js';
import { PickedFiles } from './picked-files.js';
import { saveRecord } from './save-record.js';
import { Turns } from './turns.js';

/** What a record editor is doing, or last did. */
export type BinderStatus = 'new' | 'loading' | 'loaded' | 'saving' | 'saved' | 'deleted' | 'error';

/**
 * Moves records between a store and a form, one step at a time, so that no edit is lost on the way.
 * It is told how to ask its questions; `FormBinder` is this with dialogs.
 */
export class RecordBinder<T extends object> {
  /** The live binding underneath. */
  readonly binding: FormBinding<T>;
  readonly #open: OpenRecord<T>;
  readonly #options: BinderOptions<T> & Prompts;
  readonly #commands: Commands;
  readonly #files: PickedFiles;
  readonly #teardown = new Teardown();
  readonly #state = observe({ status: 'new' as BinderStatus });
  /** Saves and deletes run one after another. */
  readonly #writes = new Turns();
  /** Counts the requests to open a record. Only the latest is honoured. */
  #openRequests = 0;

  constructor(
    readonly root: HTMLElement,
    readonly Model: ModelClass<T>,
    readonly store: Store<T>,
    options: BinderOptions<T> & Prompts,
  ) {
    const files = fileLinksOf(store, describe(Model), () => this.record);
    const settings = { lookup: store.lookup?.bind(store), files, ...options };
    const open = new OpenRecord(root, describe(Model), settings, (event) => this.#emit(event));
    this.#open = open;
    this.#options = options;
    this.binding = open.binding;
    this.#files = new PickedFiles(
      () => (options.storesFiles ? [] : open.controls.editors()),
      options as BindingOptions,
    );
    this.#teardown.add(() => open.dispose());
    open.edits.start();

    this.#commands = commandsFor(this, open, options.keys, () => this.#revert());
    attachButtons(root, this.#commands, this.#teardown, open.controls);
    attachKeyboard(root, this.#commands, this.#teardown);
    if (store.allows) this.#teardown.add(lockWhatIsRefused(open, store));
    if (options.live) this.#teardown.add(startLive((live, since) => live.followEditor(this, open, since)));
    // A record that is loaded straight away takes the place of the new one, and of its draft.
    queueMicrotask(() => {
      if (!this.#openRequests) void open.offerDraft();
    });
  }

  /** The record on the form. */
  get record(): T {
    return this.#open.session.record;
  }

  get isNew(): boolean {
    return this.#open.session.isNew;
  }

  /** Whether the record, with its details, differs from what was saved. */
  get isDirty(): boolean {
    return this.#open.edits.isDirty;
  }

  get status(): BinderStatus {
    return this.#state.status;
  }

  /** The issues that are showing, the server's too. */
  get issues(): Issue[] {
    return this.binding.issues;
  }

  /** Whether one field differs from what was saved. */
  isFieldDirty(path: Path<T>): boolean {
    return this.#open.isFieldDirty(path);
  }

  /** Whether the store would let this user save one field of the record. */
  mayEdit(path: string): boolean {
    return maySave(this.#open, this.store, path);
  }

  /** Opens a new record with its defaults. */
  addNew(): Promise<boolean> {
    return this.#goTo(() => new this.Model(), { isNew: true });
  }

  /** Opens the record that has a key. */
  load(key: Key): Promise<boolean> {
    const fetchRecord = async () => {
      const record = await this.store.get(key);
      if (!record) throw new Error(say('notFound', 'There is no such record.'));
      return record;
    };
    return this.#goTo(fetchRecord, { isNew: false });
  }

  /** Opens a record that is already at hand, such as a row of a list. It is edited in place, and is new if it has no key. */
  open(
    record: T,
    isNew = !trackingOf(record).baseline && !keyText(describe(this.Model), record),
  ): Promise<boolean> {
    return this.#goTo(() => record, { isNew });
  }

  /** Deals with unsaved edits as the `onLeave` option says. Resolves to whether the record may be left. */
  async leave(): Promise<boolean> {
    if (!this.#emit('flush')) return false;
    const { onLeave = 'save' } = this.#options;
    const losesFileUnsaid = onLeave !== 'discard' && this.#files.hasUntold;
    while (this.#isUnsettled()) {
      if (this.#writes.pending) {
        await this.#writes.pending;
        continue;
      }
      const answers = { save: 'Save', discard: 'Discard', cancel: 'Cancel' };
      const choice =
        onLeave === 'ask' ? await this.#options.choose(say('leave', 'Save your changes?'), answers) : onLeave;
      if (choice === 'discard') return this.#revert();
      if (!choice || !(await this.save())) return false;
    }
    // The record stays once, so that the person can read why.
    return !(losesFileUnsaid && this.#tellOfFiles());
  }

  /** Validates and saves what is on the screen. Resolves to whether the store has it now. */
  save(): Promise<boolean> {
    const begin = () => {
      if (!this.#emit('saving')) return false;
      this.#state.status = 'saving';
      return true;
    };
    return this.#inTurn(async () => {
      if (!this.#emit('flush')) return false;
      if (!(await saveRecord(this.#open, this.store, this.#options, begin))) return false;
      if (this.status === 'saving') this.#announce('saved');
      else if (this.status === 'error') this.#state.status = 'loaded';
      // The form may have been let go during the save, and then nothing else would clear its draft.
      this.#open.edits.updateDraft();
      this.#tellOfFiles();
      return true;
    });
  }

  /** Asks, deletes the record, and opens a new one. */
  delete(): Promise<boolean> {
    return this.#inTurn(async () => {
      if (this.isNew || !(await this.#options.confirm(say('confirmDelete', 'Delete this record?'))))
        return false;
      await this.store.delete(this.record);
      this.#announce('deleted');
      this.#show(new this.Model(), { isNew: true });
      this.#state.status = 'deleted';
      return true;
    });
  }

  /** Puts back the saved record. */
  async undo(): Promise<boolean> {
    return this.#open.hasEdits() && this.#revert();
  }

  /** Makes any button run an action, name its keys, and show whether it applies. Returns what undoes that. */
  attachButton(button: HTMLElement, action: Action): () => void {
    const teardown = new Teardown();
    attachButton(button, action, this.#commands, teardown);
    this.#teardown.add(() => teardown.run());
    return () => teardown.run();
  }

  dispose(): void {
    this.#openRequests++;
    this.#teardown.run();
  }

  /** Returns whether there were any. */
  #tellOfFiles(): boolean {
    const issues = this.#files.tell();
    if (issues.length) this.binding.showIssues(issues);
    return issues.length > 0;
  }

  #isUnsettled(): boolean {
    return !!this.#writes.pending || this.#open.hasEdits();
  }

  /** Returns whether no listener cancelled the event. */
  #emit(name: string, error?: unknown): boolean {
    const detail = { binder: this, record: this.record, error };
    return emit(this.root, `formbinding:${name}`, detail, {
      cancelable: name === 'saving' || name === 'flush',
    });
  }

  #announce(status: BinderStatus, error?: unknown): void {
    this.#state.status = status;
    this.#open.edits.recount();
    settle();
    this.#emit(status, error);
  }

  #revert(): true {
    this.#open.revert();
    if (this.status === 'error') this.#state.status = this.isNew ? 'new' : 'loaded';
    this.#open.edits.recount();
    return true;
  }

  #fail(error: unknown): false {
    const general = { path: '', code: 'failed', message: messageOf(error) };
    this.binding.showIssues(error instanceof ValidationError ? error.issues : [general]);
    this.#announce('error', error);
    return false;
  }

  #inTurn(job: () => Promise<boolean>): Promise<boolean> {
    return this.#writes.run(job, (error) => this.#fail(error));
  }

  async #goTo(getRecord: () => T | Promise<T>, { isNew }: { isNew: boolean }): Promise<boolean> {
    this.#openRequests++;
    const request = this.#openRequests;
    const isLatest = () => request === this.#openRequests;
    let record: T;
    // Whatever is typed while the record is on its way is dealt with too, and may make the answer stale.
    do {
      if (!(await this.leave()) || !isLatest()) return false;
      this.#state.status = 'loading';
      try {
        record = await getRecord();
      } catch (error) {
        return isLatest() && this.#fail(error);
      }
      if (!isLatest()) return false;
    } while (this.#isUnsettled());
    this.#show(record, { isNew });
    return true;
  }

  #show(record: T, { isNew }: { isNew: boolean }): void {
    this.#open.show(record, { isNew });
    this.#announce(isNew ? 'new' : 'loaded');
    void this.#open.offerDraft();
  }
}
