import { simplify } from '../../model/convention/names.js';
import { settle } from '../../model/observe/watch.js';
import { contains, isLink } from '../dom.js';
import { newItem } from '../matching/container.js';
import type { Repeater } from './repeater.js';

const REMOVE_WORD = /remove|delete/;

/** The lists of a form, outer ones first. */
interface Lists {
  repeaters: Map<unknown, Repeater>;
  isInferred: boolean;
}

/** Names are not gone by on a form with no model, nor where the button leads somewhere or posts a value. */
function namesOf(button: Element, { isInferred }: Lists): string[] {
  const added = button.getAttribute('data-add');
  const names = added === null ? [] : [`add${added}`];
  const isPagesOwn = isInferred || isLink(button) || button.matches('button[name][value],[formaction]');
  if (!isPagesOwn) names.push(button.id, button.getAttribute('name') ?? '', ...button.classList);
  return names.map(simplify);
}

/** Whether a name such as `btnAddOrder` or `addEntriesButton` is that of a list, in the plural or the singular. */
function addsTo({ list }: Repeater, names: string[]): boolean {
  const plural = simplify(list.field!.name);
  const singular = plural.replace(/ies$/, 'y').replace(/e?s$/, 'e?');
  const pattern = RegExp(`add(${plural}|${singular})(btn|button)?$`);
  return names.some((name) => pattern.test(name));
}

/** Each row of a master has its own add button for its details: the nearest list is meant. */
function nearestTo(button: Element, repeaters: Repeater[]): Repeater | undefined {
  for (let around: Node | null = button; around; around = around.parentNode) {
    const found = repeaters.find(({ parent }) => contains(around!, parent));
    if (found) return found;
  }
  return undefined;
}

/**
 * Adds or removes a row if the click was on a button for that: `data-add="orders"` or a name like
 * `btnAddOrder`; inside a row, `data-remove` or a name or class with "remove" or "delete".
 */
export function handleRowButton(event: Event, lists: Lists): void {
  const button = (event.target as Element).closest('button,a,[type=button],[type=submit]');
  if (!button || !lists.repeaters.size || event.defaultPrevented) return;
  const repeaters = [...lists.repeaters.values()];
  const names = namesOf(button, lists);
  const finish = (repeater: Repeater, index: number) => {
    event.preventDefault();
    settle();
    repeater.focus(index);
  };

  const named = repeaters.filter((repeater) => addsTo(repeater, names));
  const growing = nearestTo(button, named);
  if (growing) {
    const items = growing.list.make() as unknown[];
    items.push(newItem(growing.list.field!));
    return finish(growing, items.length - 1);
  }
  if (!button.hasAttribute('data-remove') && !REMOVE_WORD.test(names.join())) return;
  const shrinking = repeaters.findLast((repeater) => repeater.indexOf(button) >= 0);
  if (!shrinking) return;
  const index = shrinking.indexOf(button);
  (shrinking.list.value as unknown[] | undefined)?.splice(index, 1);
  finish(shrinking, index);
}
