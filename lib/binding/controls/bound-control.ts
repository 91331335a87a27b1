import { typeOfValue } from '../../model/declare/describe.js';
import type { Field } from '../../model/field.js';
import { observeKey, read, write } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import type { Control, Input } from './page-control.js';
import { emit, type Teardown } from '../dom.js';
import type { ControlOptions, Timing } from '../options.js';
import { isChoice, itemsOf, portOf, textOf, typeOfControl, type Port, type Site } from './ports.js';
import type { Slot } from '../matching/properties.js';

/** The field as this control edits it: with the binding's own options, and a type if it had none. */
function fieldFor({ field, holder }: Slot, control: Control, own?: ControlOptions): Field {
  if (!own && field.type && (control.type === 'text' || field.type !== 'string')) return field;
  const guess = typeOfControl(control);
  const type = field.type ?? typeOfValue(untracked(() => read(holder.value, field.name))) ?? guess.type;
  // Text in a date input is a day, whose blank is null.
  const isDay = holder.isOpen && type === 'string' && (guess.type === 'date' || guess.type === 'time');
  return {
    ...field,
    ...(own as object),
    type: isDay ? guess.type : type,
    list: field.list || (!field.type && guess.list),
  };
}

/** Keeps one control and one property in step. */
export class Link implements Site {
  readonly field: Field;
  readonly values: Site['values'];
  readonly timing: Timing;
  /** The object that has the property. Undefined in a blank row, or below a null. */
  owner: object | undefined;
  /** What the value type or the setter threw for the text that is in the control now. */
  failure: { error: unknown } | undefined;
  /** The model's value as text, when the two last agreed. */
  text: string | undefined;
  /** What the control held when the two last agreed. While that stands, the model's value is left alone. */
  state: string | undefined;
  /** What other parts have attached to this link. */
  teardown: Teardown | undefined;
  #committed: string | undefined;
  /** The options or radios that it last showed its value among. */
  #items: Element[] = [];
  #read: (() => unknown) | undefined;
  /** True while this link itself sets the control or the property, whose echoes are then ignored. */
  #isWriting = false;
  readonly #port: Port;
  /** The commonest case needs no converting and no reading back: text in a text input that no mask has taken over. */
  readonly #verbatim: Input | undefined;
  readonly #watcher = new Watcher(() => this.#follow());

  constructor(
    public slot: Slot,
    public control: Control,
    timing: Timing,
    own?: ControlOptions,
  ) {
    this.field = fieldFor(slot, control, own);
    this.values = own?.values;
    this.timing = own ? { ...timing, ...own } : timing;
    this.#port = portOf(this);
    if (isChoice(control)) this.#items = itemsOf(this);
    const { type, format, values } = this.field;
    const isPlain =
      type === 'string' && !format && !values && !this.values && this.timing.updateControl !== 'never';
    if (isPlain && control.type === 'text' && !Object.hasOwn(control.element, 'value'))
      this.#verbatim = control.element;
  }

  get value(): unknown {
    return this.#read ? this.#read() : read(this.owner, this.slot.field.name);
  }

  /**
   * Follows the property on the object that the slot has now. With `agrees`, the control is taken to show it
   * already, as it does when the model was made from it.
   */
  point(agrees?: boolean): void {
    const { slot, field } = this;
    const owner = slot.holder.value;
    if (owner !== this.owner) this.text = undefined;
    else if (this.text !== undefined && !Array.isArray(owner)) return;
    this.owner = owner;
    this.#read =
      owner && !Array.isArray(owner) && !(owner instanceof Map)
        ? observeKey(owner, slot.field.name)
        : undefined;
    this.#watcher.isEager = !!this.#read && this.control.type === 'text' && !field.list && !field.format;
    if (agrees) {
      this.text = this.#committed = textOf(
        this,
        untracked(() => this.value),
      );
      this.state = this.#port.state(this);
    }
    this.#watcher.run();
  }

  #follow(): void {
    const { value } = this;
    const input = this.#verbatim;
    if (input && typeof value === 'string' && !/[\r\n]/.test(value)) {
      if (value === this.text || this.#isWriting) return;
      input.value = this.text = this.state = this.#committed = value;
      this.failure = undefined;
      return;
    }
    const text = textOf(this, value);
    // After typing, the text is already the model's, so the caret and a composition stay as they are.
    if (text !== this.text && !this.#isWriting && this.timing.updateControl !== 'never')
      this.#show(value, text);
  }

  /** Writes the model's value into the control, whatever that holds. */
  push(): void {
    const { value } = this;
    this.#show(value, textOf(this, value));
  }

  #show(value: unknown, text: string): void {
    this.#isWriting = true;
    try {
      this.#port.show(this, value, text);
    } finally {
      this.#isWriting = false;
    }
    this.text = this.#committed = text;
    this.state = this.#port.state(this);
    this.failure = undefined;
  }

  /** Takes the control's value into the model, if it has changed. Returns whether it had. */
  pull(): boolean {
    const { control, field } = this;
    const state = this.#port.state(this);
    if (state === this.state || this.#isWriting || control.type === 'display') return false;
    if (control.elements.every(isDisabled)) return false;
    if (field.readOnly || field.computed) {
      if (this.state !== undefined) this.push();
      return false;
    }
    this.state = state;
    this.failure = undefined;
    this.#isWriting = true;
    try {
      const previous = this.value;
      const value = this.#port.take(this, previous, state);
      // A blank control is no reason to make the row or the nested object that it belongs to.
      if (this.owner || (value && textOf(this, value)) || value === 0) {
        if (!this.owner) {
          this.owner = this.slot.holder.make();
          this.#watcher.schedule();
        }
        // An instant that reads the same keeps its milliseconds.
        const isSame = previous instanceof Date && textOf(this, value) === textOf(this, previous);
        if (!isSame) write(this.owner, this.slot.field.name, value);
      }
      this.text = textOf(this, this.value);
    } catch (error) {
      this.failure = { error };
    }
    this.#isWriting = false;
    return true;
  }

  /** A person is done with the control: tidies its text, and announces a changed value once. */
  commit(): void {
    const [before, text] = [this.#committed, this.text];
    if (this.failure || this.#isWriting || text === before) return;
    this.#committed = text;
    // A date input fires `change` while its year is still being typed, so only free text is rewritten.
    if (
      /^(text|search|tel)/.test(this.control.type) &&
      text !== this.state &&
      this.timing.updateControl !== 'never'
    )
      this.push();
    emit(this.control.element, 'afterUpdate', { path: this.slot.path, value: this.value });
  }

  /** Takes a new place after its row has moved or its options have changed. */
  move(slot: Slot, control: Control): void {
    // New options change what a select shows, and renaming a radio can untick another.
    const items = isChoice(control) ? itemsOf({ control }) : [];
    const isStale =
      items.length !== this.#items.length ||
      items.some((item, at) => item !== this.#items[at]) ||
      (items[0] && slot.path !== this.slot.path);
    if (isStale && this.timing.updateControl !== 'never') this.text = undefined;
    [this.slot, this.control, this.#items] = [slot, control, items];
  }

  dispose(): void {
    this.#watcher.stop();
    this.teardown?.run();
  }
}

function isDisabled(element: HTMLInputElement): boolean {
  return element.matches(':disabled');
}
