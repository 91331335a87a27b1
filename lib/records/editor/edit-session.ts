import type { Model } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import { diff, merge, type ChangeSet, type Clash } from '../../store/changes.js';
import type { ConflictError } from '../../store/errors.js';
import { isFileList } from '../../store/files/merge-files.js';
import { generatedKey, isDetail, keyText } from '../../store/keys.js';
import { build, restore, rowsOf, same, snapshot, type Plain } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import { setTracking, trackingOf } from '../../store/tracking.js';
import type { Prompts } from './binder-options.js';
import { compareField, type FieldComparison } from './compare-field.js';

function forgetKeys(model: Model, record: Plain): void {
  const key = generatedKey(model);
  if (key) record[key.name] = undefined;
  for (const field of model.fields.filter(isDetail))
    for (const row of rowsOf(record[field.name])) forgetKeys(field.model!, row);
}

/** A clash that nobody need decide: both wrote the same, only the version has moved on, or files are merged. */
const isHarmless = ({ field, mine, theirs }: Clash) =>
  !!field.version || isFileList(field) || same(mine, theirs);

/**
 * One record while it is being edited: what was saved of it, and how it gets saved again. It knows no form.
 * A watcher can follow `isNew`, `saved` and `isSent`.
 */
export class EditSession<T extends object> {
  readonly #state: {
    isNew: boolean;
    saved: Plain;
    /** What the save under way is storing. */
    sending: Plain | undefined;
  };
  /** The store's baseline when `saved` was last set. */
  #baseline: Plain | undefined;

  constructor(
    readonly model: Model,
    readonly record: T,
    { isNew }: { isNew: boolean },
  ) {
    this.#baseline = trackingOf(record).baseline;
    this.#state = observe({ isNew, saved: this.#baseline ?? this.snapshot(), sending: undefined });
  }

  get isNew(): boolean {
    return this.#state.isNew;
  }

  /** The record as last loaded or saved, by this session or by anyone else; for a new one, its defaults. */
  get saved(): Plain {
    const { saved, sending } = this.#state;
    const { baseline } = trackingOf(this.record);
    return baseline && baseline !== this.#baseline && !sending ? baseline : saved;
  }

  snapshot(): Plain {
    return snapshot(this.model, this.record);
  }

  changes(): ChangeSet | undefined {
    return diff(this.model, this.saved, this.snapshot());
  }

  /** The key under which it is stored. A new record has none. */
  get key(): string | undefined {
    return this.isNew ? undefined : keyText(this.model, this.saved);
  }

  /** Whether the store may have more than `saved`: a save is under way, or its reply was lost. */
  get isSent(): boolean {
    return !!(this.#state.sending ?? trackingOf(this.record).unfinished);
  }

  compare(path: string): FieldComparison {
    return compareField(this.model, this.snapshot(), this.saved, path);
  }

  undo(): void {
    restore(this.model, this.record, this.#state.sending ?? this.saved);
  }

  /**
   * The store gets a copy, so that typing can go on. `takeEdits` is called before the result is taken back in,
   * which leaves alone whatever has been edited since.
   */
  async save(store: Store<T>, takeEdits: () => void): Promise<void> {
    const { model, record } = this;
    const sent = this.snapshot();
    this.#state.sending = sent;
    const copy = build(model, sent) as Plain;
    const tracking = setTracking(copy, trackingOf(record));
    const { baseline } = tracking;
    for (const { name, type } of model.fields) if (type === 'file') copy[name] = (record as Plain)[name];
    let saved: Plain | undefined;
    try {
      await store.save(copy as T);
      saved = snapshot(model, copy);
    } finally {
      // Even a failed save may first have finished an earlier one, whose reply had been lost.
      if (tracking.baseline !== baseline) saved ??= tracking.baseline;
      this.#state.sending = undefined;
      if (saved) {
        takeEdits();
        restore(model, record, snapshot(model, copy), sent);
        this.#setSaved(saved);
        this.#state.isNew = false;
      }
    }
  }

  /** Makes the record `theirs` with `change` on top, asking where the two clash. False if the person declines. */
  async apply(theirs: Plain, change: ChangeSet, ask: Prompts['resolveConflict']): Promise<boolean> {
    const before = this.snapshot();
    const clashes: Clash[] = [];
    merge(this.model, theirs, change, (clash) => {
      if (!isHarmless(clash)) clashes.push(clash);
      return true;
    });
    const yielded = clashes.length ? await ask(clashes) : [];
    if (!yielded) return false;
    // A removed row's path depends on the choices before it, so the answers are matched in order.
    const answers = clashes.map(({ path }) => !yielded.includes(path));
    const keepMine = (clash: Clash) => isHarmless(clash) || answers.shift()!;
    restore(this.model, this.record, merge(this.model, theirs, change, keepMine), before);
    return true;
  }

  /** Moves the edits onto the record as it is stored now. */
  async rebase({ stored }: ConflictError, ask: Prompts['resolveConflict']): Promise<boolean> {
    const theirs = snapshot(this.model, stored!);
    if (!(await this.apply(theirs, { values: this.snapshot(), was: this.saved }, ask))) return false;
    trackingOf(this.record).baseline = trackingOf(stored!).baseline;
    this.#setSaved(theirs);
    return true;
  }

  /** Turns a record that was deleted elsewhere into a new one with the same values. */
  renew(): void {
    setTracking(this.record, {});
    forgetKeys(this.model, this.record as Plain);
    this.#setSaved(snapshot(this.model, new this.model.Class()));
    this.#state.isNew = true;
  }

  #setSaved(saved: Plain): void {
    this.#baseline = trackingOf(this.record).baseline;
    this.#state.saved = saved;
  }
}
