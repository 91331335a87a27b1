/**
 * The one account of who changed what a control holds. It knows no DOM.
 *
 * A control is in one phase at a time:
 *
 * | phase     | meaning                                                            |
 * | --------- | ------------------------------------------------------------------ |
 * | `waiting` | its widget is still starting                                       |
 * | `copying` | the binding is writing the control or the property at this moment  |
 * | `shown`   | it stands for the model's value, perhaps in a spelling of its own  |
 * | `edited`  | a person has changed it, and is not done with it yet               |
 * | `refused` | a person has changed it to something that the model does not take  |
 *
 * When it is found to hold something new, the phase and the signal that came with that name the author:
 *
 * | phase               | signal         | author  | what the binding does              | next phase          |
 * | ------------------- | -------------- | ------- | ---------------------------------- | ------------------- |
 * | `waiting`           | any            | widget  | nothing                            | the same            |
 * | `copying`           | any            | model   | nothing: it is the write's echo    | the same            |
 * | `shown`             | `respelling`   | widget  | notes the spelling, keeps the value | `shown`            |
 * | `shown`             | `restore`      | browser | writes the model's value again     | `shown`             |
 * | `shown`             | any other      | person  | reads it into the model            | `edited`, `refused` |
 * | `edited`, `refused` | any            | person  | reads it into the model            | `edited`, `refused` |
 *
 * A change with no signal counts as a person's, because scripts and password managers act for one. What a widget
 * makes of a person's text is a part of that edit. The model's write leads from any phase to `shown`, and so does
 * committing an edit.
 */
export type Phase = 'waiting' | 'copying' | 'shown' | 'edited' | 'refused';

export type Author = 'model' | 'widget' | 'browser' | 'person';

/**
 * What came with a change: an event or a widget's word of an edit, a `change` event that some script fired, a sign
 * that it was no edit, or nothing.
 */
export type Signal = 'edit' | 'script' | 'respelling' | 'restore' | 'none';

export class ControlState {
  phase: Phase = 'shown';
  /** What the control held when that was last accounted for. While it holds the same, the model is left alone. */
  held: string | undefined;
  /** The model's value as text at that time. While it is the same, the control is left alone. */
  text: string | undefined;
  /** In the phase `refused`: what the value type or the setter threw. */
  error: unknown;
  /** The model's value as text before the edit under way. */
  #textBeforeEdit: string | undefined;

  /** Whether the control has a person's input that must not be overwritten unasked. */
  get isPersons(): boolean {
    return this.phase === 'edited' || this.phase === 'refused';
  }

  /** Who made the control hold this. Undefined where nothing has changed. */
  authorOf(held: string, signal: Signal): Author | undefined {
    if (held === this.held) return undefined;
    if (this.phase === 'copying') return 'model';
    if (this.phase === 'waiting') return 'widget';
    if (this.isPersons) return 'person';
    if (signal === 'respelling') return 'widget';
    return signal === 'restore' ? 'browser' : 'person';
  }

  /** Runs one of the binding's own writes, so that its echoes are known for what they are. */
  copy<T>(write: () => T): T {
    const { phase } = this;
    this.phase = 'copying';
    try {
      return write();
    } finally {
      this.phase = phase;
    }
  }

  wait(): void {
    this.phase = 'waiting';
    this.text = undefined;
  }

  /** The control shows the model's value, whose text this is. */
  shown(held: string, text: string): void {
    this.phase = 'shown';
    this.held = held;
    this.text = text;
    this.#textBeforeEdit = text;
  }

  respelled(held: string): void {
    this.held = held;
  }

  /** A person has made an edit that is to be read later. */
  touched(): void {
    if (this.phase === 'shown') this.phase = 'edited';
  }

  /** The model has taken a person's edit, and now has this text. */
  edited(held: string, text: string): void {
    this.phase = 'edited';
    this.held = held;
    this.text = text;
  }

  refused(held: string, error: unknown): void {
    this.phase = 'refused';
    this.held = held;
    this.error = error;
  }

  /** The person is done with the control. Returns whether the value differs from that before the edit. */
  commit(): boolean {
    if (this.phase !== 'edited') return false;
    const isChanged = this.text !== this.#textBeforeEdit;
    this.phase = 'shown';
    this.#textBeforeEdit = this.text;
    return isChanged;
  }

  /** The control no longer stands for the value that it was given, so the next one is written even if it is equal. */
  outdate(): void {
    this.text = undefined;
  }
}
