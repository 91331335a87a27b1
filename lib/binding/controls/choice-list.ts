import { labelOf } from '../../model/convention/labels.js';
import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import type { Choice, ChoiceOptions, LookupPage, LookupQuery } from '../../model/field.js';
import { deeply, observe, read } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { withoutIndexes } from '../../model/paths.js';
import { say } from '../../validation/messages.js';
import { create, uniqueId } from '../dom.js';
import type { BoundControl } from './bound-control.js';
import { checkListOf } from './checks/check-list-kind.js';
import { choiceItemsOf, labelText, type Control, type Input } from './control.js';
import type { LostOptions } from './lost-options.js';

export type Lookup = (path: string, query: LookupQuery) => Promise<LookupPage> | undefined;

/** Counted up when live changes have made the answers to lookups stale. Whatever shows one follows it. */
export const lookupState = observe({ edition: 0 });

const isSelect = ({ type }: Control) => type.startsWith('select');

/** An option with an empty value, such as "Choose…", is the page's and stays. */
const optionsWithValues = (select: Control) => choiceItemsOf(select).filter((option) => option.value);

/** Options that the markup has stand, unless the field asks for others. */
function needsChoices({ field, control }: BoundControl): boolean {
  if (isSelect(control)) return !!field.options || !optionsWithValues(control).length;
  return !!field.options && (control.type === 'text' || control.type === 'search');
}

function addDatalist({ control: { element }, teardown }: BoundControl): HTMLElement {
  const list = create(element, 'datalist', { id: uniqueId() });
  element.after(list);
  teardown.attribute(element, 'list', list.id);
  teardown.add(() => list.remove());
  return list;
}

/** A label that is only wrapped around a select would name the search box, and have that in the select's name. */
function keepLabel({ control: { element }, teardown }: BoundControl): void {
  const label = element.closest('label');
  if (!label) return;
  if (!element.id) teardown.attribute(element, 'id', uniqueId());
  if (!label.htmlFor) teardown.attribute(label, 'for', element.id);
  if (!element.hasAttribute('aria-label')) teardown.attribute(element, 'aria-label', labelText(element));
}

function addSearchBox(bound: BoundControl): Input {
  const { field, control, teardown } = bound;
  const { element } = control;
  keepLabel(bound);
  const label = say('search', 'Search {label}', { label: labelOf(field) });
  const box = create(element, 'input', {
    type: 'search',
    className: 'formbinding-search',
    placeholder: label,
    ariaLabel: label,
  });
  teardown.listen(box, 'keydown', (event: KeyboardEvent) => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    element.focus();
  });
  element.before(box);
  teardown.add(() => box.remove());
  return box;
}

/** Returns what puts choices into a select, or into the suggestions of a text input. */
function choiceWriter(bound: BoundControl): (choices: Choice[]) => void {
  const { control } = bound;
  const datalist = isSelect(control) ? undefined : addDatalist(bound);
  let shown = '';
  return (choices) => {
    const options = choices.map(({ value, text }) =>
      create(control.element, 'option', { value: `${value ?? ''}` }, text),
    );
    const wanted = JSON.stringify(options.map(({ value, textContent }) => [value, textContent]));
    if (wanted === shown) return;
    shown = wanted;
    if (datalist) datalist.replaceChildren();
    else for (const option of optionsWithValues(control)) option.remove();
    for (const option of options) (datalist ?? control.element).append(option);
    if (!datalist) bound.show();
  };
}

/** The entries of a list, or of a function of the record, whose reads the running watcher then follows. */
function localChoices({ from }: ChoiceOptions, owner: unknown): unknown {
  if (typeof from !== 'function') return from;
  return owner && deeply(() => from(observe(owner)));
}

/**
 * Fills a select, a list of checkboxes or a text input's suggestions from its field's options, and keeps it filled.
 * A lookup that is too long to send whole gets a search box.
 */
export function fillChoices(
  bound: BoundControl,
  lookup: Lookup,
  failed: (error: unknown) => void,
  lost?: LostOptions,
): void {
  const options = choiceOptionsOf(bound.field);
  const checks = checkListOf(bound);
  if (!options || !(checks || needsChoices(bound))) return;
  const { control, teardown } = bound;
  const isLookup = typeof options.from === 'string';
  const state = observe({ search: '', isLong: false });
  const isDependent = typeof options.from === 'function' || !!options.dependsOn;
  const writeChoices = checks ? undefined : choiceWriter(bound);
  if (checks)
    checks.lookUp = async (values) =>
      (await lookup(withoutIndexes(bound.path), { values: values.map(String) }))?.choices ?? [];

  /** A list that is cut short may yet be asked for the value's own entry. */
  const show = (choices: Choice[], { more = false, isRepeat = false } = {}) => {
    if (!writeChoices) return checks!.offer(choices, { more });
    // An entry that someone else has taken away is no reason to change this record.
    if (!lost || isRepeat) return writeChoices(choices);
    lost.follow(bound, () => writeChoices(choices));
    if (isDependent && !more) lost.clear(bound);
  };

  const showPage = ({ choices, more }: LookupPage, { isRepeat }: { isRepeat: boolean }) => {
    if (isRepeat && isSelect(control) && bound.state.isPersons) return;
    show(choices, { more, isRepeat });
    if (!more || state.isLong) return;
    state.isLong = true;
    const box = checks?.search ?? (isSelect(control) ? addSearchBox(bound) : control.element);
    teardown.listen(box, 'input', () => {
      state.search = box.value;
    });
  };

  let latest: unknown;
  let answered: string | undefined;
  const fill = () => {
    const owner = read(bound, 'owner');
    const query = {
      search: state.search,
      value: state.isLong && !checks ? bound.value : undefined,
      parent: options.dependsOn && read(owner, options.dependsOn),
    };
    const result = isLookup ? lookup(withoutIndexes(bound.path), query) : localChoices(options, owner);
    const question = isLookup ? Object.values(query).join('\0') : undefined;
    const isRepeat = () => isLookup && question === answered;
    latest = result;
    if (result instanceof Promise) {
      result.then(
        (answer) => {
          // Only the answer to the latest question counts, in whatever order they arrive.
          if (result !== latest) return;
          if (isLookup) showPage(answer, { isRepeat: isRepeat() });
          else show(toChoices(answer, options));
          answered = question;
        },
        (error) => isRepeat() || failed(error),
      );
      if (isDependent) lost?.waitFor(result);
    } else if (result) {
      const choices = toChoices(result as Choice[], options);
      untracked(() => show(choices));
    }
  };
  teardown.add(watch(fill));
  teardown.add(() => {
    latest = undefined;
  });
}

/** The rows of a list all ask the same, so each answer is kept in `answers`. A failure is not. */
export function cachedLookup(lookup: Lookup, answers: Map<string, ReturnType<Lookup>>): Lookup {
  return (path, query) => {
    void lookupState.edition;
    const key = [path, ...Object.entries(query)].join('\0');
    if (!answers.has(key)) {
      const answer = lookup(path, query);
      answers.set(key, answer);
      answer?.catch(() => answers.delete(key));
    }
    return answers.get(key);
  };
}
