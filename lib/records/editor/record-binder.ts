import type { Input } from '../../binding/controls/page-control.js';
import { emit, Teardown } from '../../binding/dom.js';
import { FormBinding, partsOf } from '../../binding/form-binding.js';
import type { Link } from '../../binding/controls/bound-control.js';
import { describe } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import type { Path } from '../../model/paths.js';
import { settle, untracked, Watcher } from '../../model/observe/watch.js';
import { ConflictError, ValidationError } from '../../store/errors.js';
import type { Plain } from '../../store/snapshot.js';
import type { Key, Store } from '../../store/store.js';
import { keyText } from '../../store/keys.js';
import { trackingOf } from '../../store/tracking.js';
import { messageOf, type Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { BinderOptions, Prompts } from './binder-options.js';
import { attachButton, attachCommands, type Action, type Commands } from './commands.js';
import { Drafts } from './drafts.js';
import { EditSession } from './edit-session.js';
import { copyField, undoField } from './field-keys.js';
import { DEFAULT_KEYS, type Keys } from './keys.js';
import { offerDraft } from './offer-draft.js';

/** What a record editor is doing, or last did. */
export type BinderStatus = 'new' | 'loading' | 'loaded' | 'saving' | 'saved' | 'deleted' | 'error';

/** A record editor that is told how to ask its questions. `FormBinder` is this with dialogs. */
export class RecordBinder<T extends object> {
  /** The live binding underneath. */
  readonly binding: FormBinding<T>;
  readonly #model: Model;
  readonly #options: BinderOptions<T> & Prompts;
  readonly #teardown = new Teardown();
  readonly #commands: Commands;
  readonly #drafts: Drafts | undefined;
  readonly #state: { session: EditSession<T>; status: BinderStatus; isDirty: boolean };
  /** Works out now, not in the next microtask, whether there are edits. */
  readonly #recount: () => void;
  /** The record before this one, for Ctrl+'. */
  #previous: Plain | undefined;
  /** Saves and deletes run one after another. */
  #queue: Promise<unknown> | undefined;
  /** Counts the requests to open a record. Only the latest is honoured. */
  #opening = 0;

  constructor(
    readonly root: HTMLElement,
    readonly Model: ModelClass<T>,
    readonly store: Store<T>,
    options: BinderOptions<T> & Prompts,
  ) {
    const teardown = this.#teardown;
    const view = root.ownerDocument.defaultView;
    const model = (this.#model = describe(Model));
    const state = (this.#state = observe({
      session: observe(new EditSession(model, new Model(), true)),
      status: 'new' as BinderStatus,
      isDirty: false,
    }));
    this.#options = options;
    this.binding = new FormBinding(root, state.session.record, {
      lookup: store.lookup?.bind(store),
      ...options,
    });
    teardown.add(() => this.binding.dispose());
    if (options.drafts)
      this.#drafts = new Drafts(
        model.table ?? Model.name,
        options.drafts === true ? {} : options.drafts,
        view,
      );

    const watcher = new Watcher(() => this.#noteEdits());
    watcher.run();
    teardown.add(() => watcher.stop());
    // Text that does not convert changes nothing in the model, yet it is an edit.
    teardown.listen(root, 'input change', () => watcher.schedule(), false);
    this.#recount = () => watcher.run();
    if (view) teardown.listen(view, 'beforeunload', (event) => this.#hasEdits() && event.preventDefault());

    this.#commands = {
      keys: { ...DEFAULT_KEYS, ...options.keys },
      run: (action, target) => this.#run(action, target),
      applies: (action) =>
        ({ new: true, save: state.isDirty || this.isNew, undo: state.isDirty, delete: !this.isNew })[action],
    };
    attachCommands(root, this.#commands, teardown, (button) =>
      partsOf(this.binding)[0].repeaters.some((rows) => rows.indexOf(button) >= 0),
    );
    // A record that is loaded straight away takes the place of the new one, and of its draft.
    queueMicrotask(() => this.#opening || this.#offerDraft());
  }

  /** The record on the form. */
  get record(): T {
    return this.#state.session.record;
  }

  get isNew(): boolean {
    return this.#state.session.isNew;
  }

  /** Whether the record, with its details, differs from what was saved. */
  get isDirty(): boolean {
    void this.#state.isDirty;
    return !!this.#state.session.changes() || this.#editors().some(({ failure }) => failure);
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
    return (
      this.#state.session.compare(path).differs ||
      this.#editors().some(({ slot, failure }) => failure && slot.path === path)
    );
  }

  /** Opens a new record with its defaults. */
  addNew(): Promise<boolean> {
    return this.#goTo(() => new this.Model(), true);
  }

  /** Opens the record that has a key. */
  load(key: Key): Promise<boolean> {
    return this.#goTo(
      async () =>
        (await this.store.get(key)) ?? Promise.reject(new Error(say('notFound', 'There is no such record.'))),
    );
  }

  /** Opens a record that is already at hand, such as a row of a list. It is edited in place, and is new if it has no key. */
  open(record: T, isNew = !trackingOf(record).baseline && !keyText(this.#model, record)): Promise<boolean> {
    return this.#goTo(() => record, isNew);
  }

  /** Deals with unsaved edits as the `onLeave` option says. Resolves to whether the record may be left. */
  async leave(): Promise<boolean> {
    if (!this.#emit('flush')) return false;
    while (this.#queue || this.#hasEdits()) {
      if (this.#queue) {
        await this.#queue;
        continue;
      }
      let choice: string | undefined = this.#options.onLeave ?? 'save';
      if (choice === 'ask')
        choice = await this.#options.choose(say('leave', 'Save your changes?'), {
          save: 'Save',
          discard: 'Discard',
          cancel: 'Cancel',
        });
      if (choice === 'discard') return this.#revert();
      if (!choice || !(await this.save())) return false;
    }
    return true;
  }

  /** Validates and saves what is on the screen. Resolves to whether the store has it now. */
  save(): Promise<boolean> {
    return this.#inTurn(async () => {
      const { binding } = this;
      const { session } = this.#state;
      if (!this.#emit('flush')) return false;
      for (let attempt = 0; ; attempt++) {
        const issues = await binding.validate();
        if (issues.length) throw new ValidationError(issues);
        if (!session.isNew && !session.changes()) break;
        if (!attempt && !this.#emit('saving')) return false;
        this.#state.status = 'saving';
        try {
          await session.save(this.store, () => binding.flush());
          break;
        } catch (error) {
          if (!(error instanceof ConflictError && attempt < 9 && (await this.#resolve(error)))) throw error;
        }
      }
      if (this.status === 'saving') this.#announce('saved');
      else if (this.status === 'error') this.#state.status = 'loaded';
      // The form may have been let go during the save, and then nothing else would clear its draft.
      this.#noteEdits();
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
      this.#show(new this.Model(), true);
      this.#state.status = 'deleted';
      return true;
    });
  }

  /** Puts back the saved record. */
  async undo(): Promise<boolean> {
    return this.#hasEdits() && this.#revert();
  }

  /** Makes any button run an action, name its keys, and show whether it applies. Returns what undoes that. */
  attachButton(button: HTMLElement, action: Action): () => void {
    const teardown = new Teardown();
    attachButton(button, action, this.#commands, teardown);
    this.#teardown.add(() => teardown.run());
    return () => teardown.run();
  }

  dispose(): void {
    this.#opening++;
    this.#teardown.run();
  }

  #editors(): Link[] {
    return partsOf(this.binding)[0].editors();
  }

  #hasEdits(): boolean {
    this.binding.flush();
    this.#recount();
    return this.#state.isDirty;
  }

  #emit(name: string, error?: unknown): boolean {
    return emit(
      this.root,
      `formbinding:${name}`,
      { binder: this, record: this.record, error },
      name === 'saving' || name === 'flush',
    );
  }

  #announce(status: BinderStatus, error?: unknown): void {
    this.#state.status = status;
    this.#recount();
    settle();
    this.#emit(status, error);
  }

  #noteEdits(): void {
    const state = this.#state;
    const changes = state.session.changes();
    const links = this.#editors();
    const texts = links.flatMap(({ failure, slot, control }) =>
      failure ? [[slot.path, control.element.value]] : [],
    );
    const isDirty = !!changes || texts.length > 0;
    this.#drafts?.keep(
      links,
      state.session.key,
      isDirty ? { ...changes, texts: Object.fromEntries(texts), isSent: state.session.isSent } : undefined,
    );
    untracked(() => state.isDirty !== (state.isDirty = isDirty) && this.#emit(isDirty ? 'dirty' : 'clean'));
  }

  #revert(): true {
    this.#state.session.undo();
    settle();
    for (const link of this.#editors()) link.push();
    partsOf(this.binding)[1].reset();
    if (this.status === 'error') this.#state.status = this.isNew ? 'new' : 'loaded';
    this.#recount();
    return true;
  }

  /** Does what a key or a button asks. Esc puts back the focused field, or else the record. */
  #run(action: keyof Keys, target?: Input): unknown {
    if (action === 'new')
      return this.addNew().then((done) => done && this.#editors()[0]?.control.element.focus());
    if (action === 'save' || action === 'delete') return this[action]();
    const [wiring, checks] = partsOf(this.binding);
    const [hasEdits, link] = [this.#hasEdits(), target && wiring.linkAt(target)];
    if (
      link &&
      (action === 'undo' ? undoField(link, this.#state.session) : copyField(link, this.#previous))
    ) {
      checks.reset((other) => other !== link);
      return this.#recount();
    }
    return action === 'undo' && (hasEdits || !target) && this.#revert();
  }

  #fail(error: unknown): false {
    this.binding.showIssues(
      error instanceof ValidationError
        ? error.issues
        : [{ path: '', code: 'failed', message: messageOf(error) }],
    );
    this.#announce('error', error);
    return false;
  }

  #inTurn(job: () => Promise<boolean>): Promise<boolean> {
    const turn: Promise<boolean> = (this.#queue = (this.#queue ? this.#queue.then(job) : job())
      .catch((error: unknown) => this.#fail(error))
      .finally(() => this.#queue === turn && (this.#queue = undefined)));
    return turn;
  }

  async #resolve(error: ConflictError): Promise<boolean> {
    const { session } = this.#state;
    this.binding.flush();
    if (error.stored) return session.rebase(error, this.#options.resolveConflict);
    const choice = await this.#options.choose(say('deletedElsewhere', error.message), {
      saveAsNew: 'Save as new',
      cancel: 'Cancel',
    });
    if (choice) session.renew();
    return !!choice;
  }

  async #goTo(get: () => T | Promise<T>, isNew = false): Promise<boolean> {
    const turn = ++this.#opening;
    let record: T;
    // Whatever is typed while the record is on its way is dealt with too, and may make the answer stale.
    do {
      if (!(await this.leave()) || turn !== this.#opening) return false;
      this.#state.status = 'loading';
      try {
        record = await get();
      } catch (error) {
        return turn === this.#opening && this.#fail(error);
      }
      if (turn !== this.#opening) return false;
    } while (this.#queue || this.#hasEdits());
    this.#show(record, isNew);
    return true;
  }

  #show(record: T, isNew: boolean): void {
    const state = this.#state;
    if (!this.isNew) this.#previous = state.session.saved;
    state.session = observe(new EditSession(this.#model, record, isNew));
    this.binding.model = record;
    this.#announce(isNew ? 'new' : 'loaded');
    void this.#offerDraft();
  }

  async #offerDraft(): Promise<void> {
    const { session } = this.#state;
    if (!this.#drafts) return;
    await offerDraft(this.#drafts, session, this.#options, () =>
      session === this.#state.session ? this.#editors() : undefined,
    );
    this.#hasEdits();
  }
}
