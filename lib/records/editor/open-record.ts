import { rejectRestoredValues } from '../../binding/browser-restore.js';
import type { Input } from '../../binding/controls/control.js';
import { pageOf, Teardown } from '../../binding/dom.js';
import { FormBinding } from '../../binding/form-binding.js';
import { internalsOf, type BindingInternals } from '../../binding/internals.js';
import type { Model } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import { settle } from '../../model/observe/watch.js';
import type { Plain } from '../../store/snapshot.js';
import type { BinderOptions, Prompts } from './binder-options.js';
import { DraftKeeper } from './drafts/draft-keeper.js';
import { DraftStorage } from './drafts/draft-storage.js';
import { EditSession } from './edit-session.js';
import { copyField, undoField } from './field-keys.js';
import { noteOpenForm } from './open-forms.js';
import { UnsavedEdits } from './unsaved-edits.js';

/** The record that is on a form, with its edits and their draft. It knows no store. */
export class OpenRecord<T extends object> {
  readonly binding: FormBinding<T>;
  readonly edits: UnsavedEdits;
  readonly controls: BindingInternals['controls'];
  readonly markedRows: BindingInternals['markedRows'];
  readonly #validation: BindingInternals['validation'];
  readonly #state: { session: EditSession<T> };
  readonly #prompts: Prompts;
  readonly #drafts: DraftKeeper | undefined;
  readonly #teardown = new Teardown();
  /** The record before this one, for Ctrl+'. */
  #previous: Plain | undefined;

  constructor(
    readonly root: HTMLElement,
    model: Model,
    options: BinderOptions<T> & Prompts,
    announce: (event: 'dirty' | 'clean') => void,
  ) {
    const teardown = this.#teardown;
    const page = pageOf(root);
    const session = () => this.session;
    this.#prompts = options;
    this.#state = observe({ session: new EditSession(model, new model.Class() as T, { isNew: true }) });
    this.binding = new FormBinding(root, this.session.record, options);
    teardown.add(() => this.binding.dispose());

    const { controls, validation, edits, markedRows } = internalsOf(this.binding);
    this.controls = controls;
    this.markedRows = markedRows;
    this.#validation = validation;
    rejectRestoredValues(this.binding, page, teardown);
    if (options.drafts) {
      const settings = options.drafts === true ? {} : options.drafts;
      const storage = new DraftStorage(model.table ?? model.Class.name, settings, page.defaultView);
      this.#drafts = new DraftKeeper(storage, { page, session, editors: () => controls.editors() }, teardown);
    }
    this.edits = new UnsavedEdits({
      session,
      announce,
      refused: edits.refused,
      marks: markedRows.marks,
      drafts: this.#drafts,
    });
    noteOpenForm(this.binding, teardown, this);
    if (!page.defaultView) return;
    teardown.listen(page.defaultView, 'beforeunload', (event) => {
      if (this.hasEdits()) event.preventDefault();
    });
  }

  get session(): EditSession<T> {
    return this.#state.session;
  }

  /** Takes in what the controls hold, and says whether that leaves anything to save. */
  hasEdits(): boolean {
    this.binding.flush();
    return this.edits.recount();
  }

  isFieldDirty(path: string): boolean {
    return this.session.compare(path).differs || !!this.controls.editorAt(path)?.isRefused;
  }

  /** Puts another record on the form. */
  show(record: T, { isNew }: { isNew: boolean }): void {
    const { session } = this;
    if (!session.isNew) this.#previous = session.saved;
    this.#state.session = new EditSession(session.model, record, { isNew });
    this.binding.model = record;
  }

  async offerDraft(): Promise<void> {
    if (!this.#drafts) return;
    await this.#drafts.offer(this.#prompts);
    this.hasEdits();
  }

  /** Puts back the saved record. */
  revert(): void {
    internalsOf(this.binding).forgetEdits();
    this.session.undo();
    settle();
    for (const bound of this.controls.editors()) bound.show();
  }

  /** Gives the field of an element its saved value, or the previous record's. Returns whether there was one. */
  fillField(element: Input, from: 'saved' | 'previous'): boolean {
    const bound = this.controls.controlAt(element);
    if (!bound) return false;
    const isFilled = from === 'saved' ? undoField(bound, this.session) : copyField(bound, this.#previous);
    if (!isFilled) return false;
    this.#validation.clearControl(bound);
    this.#validation.recheckAll();
    this.edits.recount();
    return true;
  }

  dispose(): void {
    this.#teardown.run();
    this.edits.stop();
  }
}
