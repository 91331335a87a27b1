import type { BindingInternals } from '../../binding/internals.js';
import { observe, trackMembers } from '../../model/observe/observe.js';
import { isWatching, settle, untracked, Watcher } from '../../model/observe/watch.js';
import { ChangeTracker } from './change-tracker.js';
import type { DraftKeeper } from './drafts/draft-keeper.js';
import type { EditSession } from './edit-session.js';

/** A record with more paths than this has its draft written a little later, not on each keystroke. */
const MOST_PATHS_WRITTEN_AT_ONCE = 100;

/** The form whose edits are followed. */
export interface EditedForm {
  session(): EditSession<object>;
  /** The controls whose text does not convert. That changes nothing in the record, yet it is an edit. */
  refused: BindingInternals['edits']['refused'];
  /** The rows that are marked for deletion. They too are still in the record. */
  marks: BindingInternals['markedRows']['marks'];
  drafts: DraftKeeper | undefined;
  /** The form has become dirty, or clean. */
  announce(event: 'dirty' | 'clean'): void;
}

/** Knows whether a form has anything to save, and has a draft kept while it does. */
export class UnsavedEdits {
  readonly #form: EditedForm;
  readonly #state = observe({ isDirty: false });
  readonly #watcher = new Watcher(() => this.#follow());
  #tracked: { session: EditSession<object>; tracker: ChangeTracker } | undefined;
  #isStopped = false;

  constructor(form: EditedForm) {
    this.#form = form;
  }

  /** A watcher that reads this runs again only when it flips. */
  get isDirty(): boolean {
    if (isWatching()) return this.#state.isDirty;
    settle();
    // The tracker can miss a change, such as one within a JSON value, so only its "changed" is taken on trust.
    return (!this.#isStopped && this.#tracker().isChanged) || this.#compareWhole();
  }

  start(): void {
    this.#watcher.run();
  }

  /** Compares the whole record, and brings `isDirty` and the draft up to date at once. */
  recount(): boolean {
    if (this.#isStopped) return this.#state.isDirty;
    return untracked(() => {
      const isDirty = this.updateDraft();
      const isTrackedDirty = this.#tracker().isChanged || this.#hasEditsOutsideRecord();
      if (isDirty !== isTrackedDirty) this.#dropTracker();
      this.#watcher.schedule();
      this.#setDirty(isDirty);
      return isDirty;
    });
  }

  /** Writes or clears the draft, even after `stop`. Returns whether there is anything to save. */
  updateDraft(): boolean {
    const isDirty = this.#compareWhole();
    if (isDirty) this.#form.drafts?.write();
    else this.#form.drafts?.clear();
    return isDirty;
  }

  stop(): void {
    this.#isStopped = true;
    this.#watcher.stop();
    this.#dropTracker();
  }

  #hasEditsOutsideRecord(): boolean {
    const { refused, marks } = this.#form;
    return refused.size > 0 || [...marks.values()].some(({ bound }) => bound.owner);
  }

  #compareWhole(): boolean {
    return this.#hasEditsOutsideRecord() || !!this.#form.session().changes();
  }

  /** The tracker for the open record as it was last saved. */
  #tracker(): ChangeTracker {
    const session = this.#form.session();
    const { model, record, saved } = session;
    if (this.#tracked?.session !== session || this.#tracked.tracker.saved !== saved) {
      this.#dropTracker();
      const tracker = new ChangeTracker(model, record, saved, () => this.#watcher.schedule());
      this.#tracked = { session, tracker };
    }
    return this.#tracked.tracker;
  }

  #dropTracker(): void {
    this.#tracked?.tracker.stop();
    this.#tracked = undefined;
  }

  #follow(): void {
    const { refused, marks, drafts } = this.#form;
    trackMembers(refused);
    trackMembers(marks);
    // Getting the tracker reads the session, so this also runs when a save starts or ends.
    const tracker = this.#tracker();
    const isDirty = tracker.isChanged || this.#hasEditsOutsideRecord();
    untracked(() => {
      if (!isDirty) drafts?.clear();
      else if (tracker.size > MOST_PATHS_WRITTEN_AT_ONCE) drafts?.writeSoon();
      else drafts?.write();
      this.#setDirty(isDirty);
    });
  }

  #setDirty(isDirty: boolean): void {
    if (isDirty === this.#state.isDirty) return;
    this.#state.isDirty = isDirty;
    this.#form.announce(isDirty ? 'dirty' : 'clean');
  }
}
