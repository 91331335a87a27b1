import { labelOf } from '../../../model/convention/labels.js';
import type { Choice, Field } from '../../../model/field.js';
import { parseValue } from '../../../model/values/value-types.js';
import { say } from '../../../validation/messages.js';
import { create } from '../../dom.js';

/** A many-to-many list with more entries than this is shown as chips. */
const MOST_BOXES = 15;
const MOST_SUGGESTED = 8;

/** Checkboxes for a list's choices. A long list shows only the ticked ones, as chips, and a search box for more. */
export class CheckList {
  readonly search: HTMLInputElement;
  values: unknown[] = [];
  /** Told when a person has ticked or unticked a box. */
  onEdit: (() => void) | undefined;
  /** Fetches the entries of values that are not among those offered. */
  lookUp: ((values: unknown[]) => Promise<Choice[]>) | undefined;
  readonly #ticks: HTMLElement;
  readonly #suggestions: HTMLElement;
  readonly #texts = new Map<string, string>();
  readonly #asked = new Set<string>();
  readonly #labels = new Map<string, HTMLLabelElement>();
  #offered: string[] | undefined;
  #isCutShort = false;
  #isSuggesting = false;

  constructor(
    readonly holder: HTMLElement,
    readonly field: Field,
    /** What the boxes are posted as. */
    readonly name: string,
  ) {
    const label = say('search', 'Search {label}', { label: labelOf(field) });
    const suggest = () => {
      this.#isSuggesting = true;
      this.#draw();
    };
    this.#ticks = create(holder, 'span', { className: 'formbinding-ticks' });
    this.#suggestions = create(holder, 'span', { className: 'formbinding-suggestions' });
    this.search = create(holder, 'input', { type: 'search', placeholder: label, ariaLabel: label });
    Object.assign(this.search, { oninput: suggest, onclick: suggest });
    this.search.onkeydown = (event) => {
      if (event.key !== 'Enter') return;
      event.preventDefault();
      this.#suggestions.querySelector('input')?.focus();
    };
    // Enter has led to a suggestion. Pressed again, it would submit the form without that.
    this.#suggestions.onkeydown = (event) => {
      if (event.key !== 'Enter' || event.shiftKey) return;
      event.preventDefault();
      (event.target as HTMLElement).click();
    };
    holder.append(this.#ticks);
  }

  show(values: unknown[]): void {
    this.values = values;
    this.#isSuggesting = false;
    this.#draw();
  }

  offer(choices: Choice[], { more = false } = {}): void {
    for (const { value, text } of choices) this.#texts.set(`${value}`, text);
    this.#offered = choices.map(({ value }) => `${value}`);
    this.#isCutShort ||= more;
    this.#draw();
  }

  remove(): void {
    for (const part of [this.#ticks, this.search, this.#suggestions]) part.remove();
  }

  get #hasChips(): boolean {
    return this.#isCutShort || (!!this.field.through && this.#offered!.length > MOST_BOXES);
  }

  #draw(): void {
    if (!this.#offered) return;
    const ticked = this.values.map(String);
    this.holder.classList.toggle('formbinding-chips', this.#hasChips);
    this.#askForTexts();
    // A value that is no longer offered still shows, so that it can be taken out.
    this.#fill(this.#ticks, this.#hasChips ? ticked : [...new Set([...this.#offered, ...ticked])]);
    if (!this.#hasChips || this.field.readOnly) return;
    if (!this.search.parentNode) this.holder.append(this.search, this.#suggestions);
    const words = this.search.value.toLowerCase().split(/\s+/);
    const fits = (key: string) =>
      !ticked.includes(key) && words.every((word) => this.#texts.get(key)!.toLowerCase().includes(word));
    this.#fill(
      this.#suggestions,
      this.#isSuggesting ? this.#offered.filter(fits).slice(0, MOST_SUGGESTED) : [],
    );
  }

  /** A box that is in its place already is not moved, so that it keeps the focus. */
  #fill(parent: HTMLElement, keys: string[]): void {
    const labels = keys.map((key) => this.#labelFor(key));
    for (const child of [...parent.children]) if (!labels.includes(child as HTMLLabelElement)) child.remove();
    labels.forEach((label, at) => {
      if (parent.children[at] !== label) parent.insertBefore(label, parent.children[at] ?? null);
    });
  }

  #labelFor(key: string): HTMLLabelElement {
    const { holder, name, field } = this;
    let label = this.#labels.get(key);
    if (!label) {
      const onchange = () => this.#turn(key);
      const box = create(holder, 'input', { type: 'checkbox', name, value: key, onchange });
      box.disabled = !!field.readOnly;
      label = create(holder, 'label', {}, box, '');
      this.#labels.set(key, label);
    }
    label.querySelector('input')!.checked = this.values.some((value) => `${value}` === key);
    label.lastChild!.textContent = ` ${this.#texts.get(key) ?? key} `;
    return label;
  }

  #turn(key: string): void {
    const others = this.values.filter((value) => `${value}` !== key);
    this.values = others.length < this.values.length ? others : [...others, parseValue(this.field, key)];
    this.onEdit?.();
    if (!this.#hasChips) return;
    this.search.focus();
    this.search.select();
    this.#draw();
  }

  #askForTexts(): void {
    const unknown = this.values.filter(
      (value) => !this.#texts.has(`${value}`) && !this.#asked.has(`${value}`),
    );
    if (!unknown.length || !this.#isCutShort) return;
    for (const value of unknown) this.#asked.add(`${value}`);
    this.lookUp?.(unknown).then((choices) => {
      for (const { value, text } of choices) this.#texts.set(`${value}`, text);
      this.#draw();
    }, console.error);
  }
}
