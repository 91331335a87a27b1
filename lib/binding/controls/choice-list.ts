import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import type { Choice, LookupPage, LookupQuery } from '../../model/field.js';
import { labelOf } from '../../model/convention/labels.js';
import { deeply, observe, read } from '../../model/observe/observe.js';
import { withoutIndexes } from '../../model/paths.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { say } from '../../validation/messages.js';
import { create, Teardown, uniqueId } from '../dom.js';
import type { Link } from './bound-control.js';

export type Lookup = (path: string, query: LookupQuery) => Promise<LookupPage> | undefined;

/**
 * Fills a select, or the suggestions of a text input, from its field's options, and keeps it filled.
 * A lookup that is too long to send whole gets a search box.
 */
export function fillChoices(link: Link, lookup: Lookup, failed: (error: unknown) => void): void {
  const {
    field,
    control: { element, type },
  } = link;
  const options = choiceOptionsOf(field);
  const isSelect = type.startsWith('select');
  const written = () =>
    [...(element as unknown as HTMLSelectElement).options].filter((option) => option.value);
  // Options that the markup has stand, unless the field asks for others.
  if (
    !options ||
    (isSelect ? !field.options && written().length : !field.options || !/^(text|search)$/.test(type))
  )
    return;

  const teardown = (link.teardown ??= new Teardown());
  const state = observe({ search: '', isLong: false });
  const list = isSelect ? element : create(element, 'datalist', { id: uniqueId() });
  if (!isSelect) {
    element.after(list);
    teardown.attribute(element, 'list', list.id);
    teardown.add(() => list.remove());
  }
  let shown = '';
  const show = (choices: Choice[]) => {
    const entries = choices.map(({ value, text }) =>
      create(element, 'option', { value: `${value ?? ''}` }, text),
    );
    if (shown === (shown = JSON.stringify(entries.map(({ value, textContent }) => [value, textContent]))))
      return;
    if (isSelect) for (const option of written()) option.remove();
    else list.replaceChildren();
    for (const entry of entries) list.append(entry);
    if (isSelect) link.push();
  };
  const showPage = ({ choices, more }: LookupPage) => {
    show(choices);
    if (!more || state.isLong) return;
    state.isLong = true;
    const label = say('search', 'Search {label}', { label: labelOf(field) });
    const box = isSelect
      ? create(element, 'input', {
          type: 'search',
          className: 'formbinding-search',
          placeholder: label,
          ariaLabel: label,
        })
      : element;
    teardown.listen(box, 'input', () => (state.search = box.value));
    if (!isSelect) return;
    teardown.listen(box, 'keydown', (event: KeyboardEvent) => {
      if (event.key !== 'Enter') return;
      event.preventDefault();
      element.focus();
    });
    element.before(box);
    teardown.add(() => box.remove());
  };

  let latest: unknown;
  const fill = () => {
    const { from, dependsOn } = options;
    const owner = read(link, 'owner');

    const query = {
      search: state.search,
      value: state.isLong ? link.value : undefined,
      parent: dependsOn && read(owner, dependsOn),
    };
    const result = (latest =
      typeof from === 'string'
        ? lookup(withoutIndexes(link.slot.path), query)
        : typeof from === 'function'
          ? owner && deeply(() => from(observe(owner)))
          : from);
    if (result instanceof Promise) {
      // Only the answer to the latest question counts, in whatever order they arrive.
      result.then(
        (answer) =>
          result === latest &&
          (typeof from === 'string' ? showPage(answer) : show(toChoices(answer, options))),
        failed,
      );
    } else if (result) {
      const choices = toChoices(result as Choice[], options);
      untracked(() => show(choices));
    }
  };
  teardown.add(watch(fill));
  teardown.add(() => (latest = undefined));
}
