import { write } from '../../model/observe/observe.js';
import type { BoundControl } from './bound-control.js';
import { choiceKind } from './native/choice.js';

/** What a select showed before it lost an option. */
interface Shown {
  owner: object | undefined;
  text: string | undefined;
  held: string;
}

/** Whether a select stands for the same value as before, and shows less of it. */
function showsLess({ owner, state }: BoundControl, before: Shown): boolean {
  return owner === before.owner && state.text === before.text && state.held!.length < before.held.length;
}

/**
 * Clears a value whose option has gone because of a person's edit, as the city's does when the region is changed.
 * A value that a select never showed, or lost while the record was only being looked at, stays.
 */
export class LostOptions {
  /** The lists that an edit has asked for, and that have not come yet. */
  readonly awaited = new Set<Promise<unknown>>();
  readonly #lost = new Map<BoundControl, Shown>();
  #isEdited = false;

  noteEdit(): void {
    this.#isEdited = true;
  }

  /** The record has been replaced, or put back. */
  reset(): void {
    this.#isEdited = false;
    this.#lost.clear();
    this.awaited.clear();
  }

  waitFor(list: Promise<unknown>): void {
    if (!this.#isEdited) return;
    const done = () => this.awaited.delete(list);
    this.awaited.add(list);
    list.then(done, done);
  }

  /** Runs what shows a control's value among new options, and notes a loss. */
  follow(bound: BoundControl, show: () => void): void {
    const { owner, state, field, control } = bound;
    const before = { owner, text: state.text, held: state.held ?? '' };
    show();
    const mayClear =
      this.#isEdited && control.type.startsWith('select') && !field.readOnly && !field.computed;
    if (mayClear && showsLess(bound, before)) this.#lost.set(bound, before);
  }

  /** Gives the model what a select has left, unless its option has come back. */
  clear(bound: BoundControl): void {
    const before = this.#lost.get(bound);
    this.#lost.delete(bound);
    if (before?.owner && showsLess(bound, before) && bound.control.element.isConnected)
      write(before.owner, bound.property.field.name, choiceKind.read(bound, undefined));
  }

  /** A page's script may empty a select before it fills it, so those losses wait until the values are needed. */
  clearAll(): void {
    for (const bound of this.#lost.keys()) this.clear(bound);
  }
}
