import { simplify } from '../../model/convention/names.js';
import { settle } from '../../model/observe/watch.js';
import { contains, isLink } from '../dom.js';
import type { Repeater } from './repeater.js';
import { newItem } from '../matching/properties.js';

/**
 * Adds or removes a row if the click was on a button for that: `data-add="orders"` or a name like
 * `btnAddOrder`; inside a row, `data-remove` or a name or class with "remove" or "delete".
 * Names are not gone by on a form with no model, nor where the button leads somewhere or posts a value.
 */
export function handleRowButton(event: Event, repeaters: Repeater[], isInferred: boolean): void {
  const button = (event.target as Element).closest('button,a,[type=button],[type=submit]');
  if (!button || !repeaters.length || event.defaultPrevented) return;
  const attribute = (name: string) => button.getAttribute(name);
  const isPages = isInferred || isLink(button) || button.matches('button[name][value],[formaction]');
  const names = [
    attribute('data-add')?.replace(/^/, 'add'),
    ...(isPages ? [] : [button.id, attribute('name'), ...button.classList]),
  ].map((name) => simplify(name ?? ''));
  const adding = repeaters.filter(({ list }) => {
    const name = simplify(list.field!.name);
    const pattern = RegExp(`add(${name}|${name.replace(/ies$/, 'y').replace(/e?s$/, 'e?')})(btn|button)?$`);
    return names.some((candidate) => pattern.test(candidate));
  });
  let repeater: Repeater | undefined;
  let index = Infinity;
  // Each row of a master has its own add button for its details: the nearest list is meant.
  for (let near: Node | null = button; near && !repeater; near = near.parentNode) {
    repeater = adding.find(({ parent }) => contains(near!, parent));
  }
  if (repeater) {
    const list = repeater.list.make() as unknown[];
    index = list.push(newItem(repeater.list.field!)) - 1;
  } else if (attribute('data-remove') !== null || /remove|delete/.test(names.join())) {
    repeater = repeaters.findLast((candidate) => (index = candidate.indexOf(button)) >= 0);
    (repeater?.list.value as unknown[] | undefined)?.splice(index, 1);
  }
  if (!repeater) return;
  event.preventDefault();
  settle();
  repeater.focus(index);
}
