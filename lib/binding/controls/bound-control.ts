import type { Field } from '../../model/field.js';
import { observeKey, read, write } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import { emit, Teardown } from '../dom.js';
import type { BindableProperty } from '../matching/container.js';
import type { ControlOptions, Timing } from '../options.js';
import { warnOfUnknownWidget } from '../widgets/unknown/warning.js';
import { boundField } from './bound-field.js';
import type { ControlContext, ControlKind, WidgetSignals } from './control-kind.js';
import { ControlState, type Signal } from './control-state.js';
import { textOf } from './control-text.js';
import { choiceItemsOf, isChoice, type Control } from './control.js';
import { CurrentKind, type WidgetListener } from './current-kind.js';
import { isTextInput, Visit } from './visit.js';

const FREE_TEXT_TYPES = ['text', 'textarea', 'search', 'tel'];

const isDisabled = (element: Element) => element.matches(':disabled');

/** What a bound control tells whoever made it. */
export interface ControlHost {
  /** Its widget has told of what a native control would by this event. */
  heard(bound: BoundControl, type: 'input' | 'change' | 'focusout'): void;
  /** Its text has been refused, or no longer is. */
  refusalChanged?(bound: BoundControl): void;
  released?(bound: BoundControl): void;
}

/** Keeps one control and one property in step. Its kind does the reading and writing, and its state says when. */
export class BoundControl implements ControlContext, WidgetListener {
  readonly field: Field;
  readonly values: ControlContext['values'];
  readonly timing: Timing;
  readonly state = new ControlState();
  /** The object that has the property. Undefined in a blank row, or below a null. */
  owner: object | undefined;
  /** A password input may turn into a text input to show itself. */
  readonly wasPassword: boolean;
  readonly visit = new Visit();
  /** Whether a widget that has no kind has hidden or rewritten it. */
  hasUnknownWidget = false;
  readonly #current: CurrentKind;
  #host: ControlHost | undefined;
  #teardown: Teardown | undefined;
  /** The options or radios that it last showed its value among. */
  #choiceItems: Element[] | undefined;
  #readValue: (() => unknown) | undefined;
  readonly #watcher = new Watcher(() => this.#followValue());

  constructor(
    public property: BindableProperty,
    public control: Control,
    timing: Timing,
    own?: ControlOptions,
  ) {
    this.field = boundField(property, control, own);
    this.values = own?.values;
    this.timing = own ? { ...timing, ...own } : timing;
    this.wasPassword = control.type === 'password';
    this.#current = new CurrentKind(this);
    if (isChoice(control)) this.#choiceItems = choiceItemsOf(control);
  }

  get path(): string {
    return this.property.path;
  }

  get value(): unknown {
    return this.#readValue ? this.#readValue() : read(this.owner, this.property.field.name);
  }

  /** Whether the control has text that the model did not take. `state.error` says why. */
  get isRefused(): boolean {
    return this.state.phase === 'refused';
  }

  /** What a widget shows in the control's place. */
  get visibleElement(): HTMLElement | undefined {
    return this.#kind.visibleElement?.(this);
  }

  /** For whatever is to end with this tie. */
  get teardown(): Teardown {
    this.#teardown ??= new Teardown();
    return this.#teardown;
  }

  focus(): void {
    if (this.#kind.focus) this.#kind.focus(this);
    else this.control.element.focus();
  }

  /** Starts to listen to the control's widget, if it has or gets one. */
  reportTo(host: ControlHost): void {
    this.#host = host;
    this.#current.listen(this);
    if (this.#kind.isUnknown) this.#noteUnknownWidget();
  }

  signals(): WidgetSignals {
    const host = this.#host!;
    return {
      edited: () => host.heard(this, 'change'),
      typed: () => host.heard(this, 'input'),
      left: () => host.heard(this, 'focusout'),
      respelled: () => this.takeEdit('respelling'),
      ready: () => this.findWidget(),
    };
  }

  /** Shows the property of the object that its container has now, and follows it. */
  followOwner(): void {
    const { value: owner } = this.property.container;
    if (owner !== this.owner) this.state.outdate();
    // An item of a list may have got another index; any other property is being followed already.
    else if (this.state.text !== undefined && !Array.isArray(owner)) return;
    this.#setOwner(owner);
    this.#watcher.run();
  }

  /** As `followOwner`, for a model that was made from the control, which is therefore left as it is. */
  followAsShown(): void {
    this.#setOwner(this.property.container.value);
    const value = untracked(() => this.value);
    this.state.shown(this.#kind.held(this), textOf(this, value));
    this.#watcher.run();
  }

  /** Writes the model's value into the control, whatever that holds. */
  show(): void {
    const { value } = this;
    this.#write(value, textOf(this, value));
  }

  /** Looks for a change in the control, and deals with it by its author. Returns whether it was an edit. */
  takeEdit(signal: Signal = 'none'): boolean {
    const { control, field, state } = this;
    if (state.phase === 'copying') return false;
    this.findWidget(signal);
    const isOnlyShown = control.type === 'display' && !control.isEditor;
    if (isOnlyShown || !this.#current.isReady) return false;
    const held = this.#kind.held(this);
    const isRespelling = held !== state.held && !state.isPersons && this.#isRespelling(held, signal);
    const author = state.authorOf(held, isRespelling ? 'respelling' : signal);
    if (author === 'widget') state.respelled(held);
    if (author === 'browser') this.show();
    if (author !== 'person' || control.elements.every(isDisabled)) return false;
    if (field.readOnly || field.computed) {
      if (state.held !== undefined) this.show();
      return false;
    }
    this.visit.hasActed = true;
    try {
      state.copy(() => this.#readIntoModel());
      state.edited(held, textOf(this, this.value));
    } catch (error) {
      state.refused(held, error);
    }
    this.#host?.refusalChanged?.(this);
    return true;
  }

  /** A person is done with the control: tidies its text, and announces a changed value once. */
  commit(): void {
    const { control, state } = this;
    if (!state.commit()) return;
    // A date input fires `change` while its year is still being typed, so only free text is rewritten.
    const isFreeText = FREE_TEXT_TYPES.includes(control.type) && !this.#kind.spellsItself;
    if (isFreeText && state.text !== state.held && this.#isUpdated) this.show();
    emit(control.element, 'afterUpdate', { path: this.path, value: this.value });
  }

  /** Goes over to a widget that has started since, or has become ready. Whatever it did on starting is no edit. */
  findWidget(signal: Signal = 'none'): void {
    const { state } = this;
    if (state.phase === 'copying') return;
    const isNew = this.#updateKind();
    if (state.isPersons || !(isNew || state.phase === 'waiting')) return;
    if (state.phase === 'shown' && this.#wasEditedUnnoticed(signal)) return;
    if (this.#isUpdated || state.phase === 'waiting') this.show();
    else if (this.#current.isReady) state.respelled(this.#kind.held(this));
  }

  /** Takes the property and the control that a new scan has found for it. */
  rematch(property: BindableProperty, control: Control): void {
    const before = this.#choiceItems ?? [];
    const items = isChoice(control) ? choiceItemsOf(control) : [];
    const hasOtherItems = items.length !== before.length || items.some((item, at) => item !== before[at]);
    const hasMoved = property.path !== this.path;
    this.property = property;
    this.control = control;
    control.hasWidget = !!this.#kind.visibleElement;
    this.#choiceItems = items;
    // New options change what a select shows. A choice that was refused stays, with its message.
    if (hasOtherItems && this.#isUpdated && !this.isRefused) this.state.outdate();
    if (hasMoved) this.moved();
  }

  /** Its row has been renumbered. Renaming a radio can untick another, so a choice is due to be written again. */
  moved(): void {
    if (this.#choiceItems?.length && this.#isUpdated) this.state.outdate();
  }

  dispose(): void {
    this.#watcher.stop();
    this.#current.listen(undefined);
    this.#teardown?.run();
    this.#host?.released?.(this);
  }

  get #isUpdated(): boolean {
    return this.timing.updateControl !== 'never';
  }

  get #kind(): ControlKind {
    return this.#current.kind;
  }

  #updateKind(): boolean {
    const isNew = this.#current.update();
    if (isNew) this.hasUnknownWidget = false;
    if (isNew && this.#host && this.#kind.isUnknown) this.#noteUnknownWidget();
    return isNew;
  }

  #noteUnknownWidget(): void {
    this.hasUnknownWidget = true;
    warnOfUnknownWidget(this);
  }

  /** A widget may start unnoticed, and a person or a script then be the first to change its text. */
  #wasEditedUnnoticed(signal: Signal): boolean {
    const { held } = this.state;
    const { element } = this.control;
    if (held === undefined || !isTextInput(this.control) || element.value === held) return false;
    return signal === 'edit' || this.#kind.couldRespell?.(held, element.value) === false;
  }

  #isRespelling(held: string, signal: Signal): boolean {
    const kind = this.#kind;
    if (signal === 'none' && kind.isRespelling?.(this)) return true;
    if (!isTextInput(this.control)) return false;
    if (kind.spellsItself) return this.visit.isPassing;
    const isByMask = this.visit.isMasksDoing(this.state.held ?? '', held, signal);
    if (isByMask) this.#noteUnknownWidget();
    return isByMask;
  }

  #setOwner(owner: object | undefined): void {
    const { field } = this;
    const isCollection = Array.isArray(owner) || owner instanceof Map;
    this.owner = owner;
    this.#readValue = owner && !isCollection ? observeKey(owner, this.property.field.name) : undefined;
    this.#watcher.isEager = !!this.#readValue && this.control.type === 'text' && !field.list && !field.format;
  }

  #followValue(): void {
    const { value, state } = this;
    const text = textOf(this, value);
    // After typing, the text is already the model's, so the caret and a composition stay as they are.
    if (text !== state.text && state.phase !== 'copying' && this.#isUpdated) this.#write(value, text);
  }

  #write(value: unknown, text: string): void {
    const { state, isRefused } = this;
    this.#updateKind();
    const kind = this.#kind;
    this.visit.hasActed = false;
    if (!this.#current.isReady) state.wait();
    else state.shown(state.copy(() => kind.write(this, value, text)) ?? kind.held(this), text);
    if (isRefused) this.#host?.refusalChanged?.(this);
  }

  #readIntoModel(): void {
    const previous = this.value;
    const value = this.#kind.read(this, previous);
    if (!this.owner) {
      // A blank control is no reason to make the row or the nested object that it belongs to.
      const isBlank = value !== 0 && !(value && textOf(this, value));
      if (isBlank) return;
      this.owner = this.property.container.make();
      this.#watcher.schedule();
    }
    // An instant that reads the same keeps its milliseconds.
    const isSameInstant = previous instanceof Date && textOf(this, value) === textOf(this, previous);
    if (!isSameInstant) write(this.owner, this.property.field.name, value);
  }
}
