import { simplify } from '../../model/convention/names.js';
import { settle } from '../../model/observe/watch.js';
import type { Input } from '../controls/control.js';
import { ancestry, contains, isLink, member } from '../dom.js';
import { newItem } from '../matching/container.js';
import { isEnterInField, submitBy } from '../submit-guard.js';
import { hasHiddenFlag } from './marked-rows.js';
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
  for (const around of ancestry(button)) {
    const found = repeaters.find(({ parent }) => contains(around, parent));
    if (found) return found;
  }
  return undefined;
}

/** The list that a button adds a row to, or else the one that it removes its row from. */
function meaningOf(button: Element, lists: Lists): { repeater: Repeater; adds: boolean } | undefined {
  const repeaters = [...lists.repeaters.values()];
  const names = namesOf(button, lists);
  const named = repeaters.filter((repeater) => addsTo(repeater, names));
  const growing = nearestTo(button, named);
  if (growing) return { repeater: growing, adds: true };
  const isExplicit = button.hasAttribute('data-remove');
  if (!isExplicit && !REMOVE_WORD.test(names.join())) return undefined;
  const repeater = repeaters.findLast((each) => each.indexOf(button) >= 0);
  if (!repeater || (!isExplicit && hasHiddenFlag(repeater.rows[repeater.indexOf(button)]!.nodes)))
    return undefined;
  return { repeater, adds: false };
}

/**
 * Whether a button adds or removes a row: `data-add="orders"` or a name like `btnAddOrder`; inside a row,
 * `data-remove` or a name or class with "remove" or "delete".
 */
export function isRowButton(button: Element, lists: Lists): boolean {
  return !!meaningOf(button, lists);
}

/** The path of the list whose rows a button adds or removes. */
export function listOfRowButton(button: Element, lists: Lists): string | undefined {
  return meaningOf(button, lists)?.repeater.list.path;
}

/** Adds or removes a row if the click was on a button for that. */
export function handleRowButton(event: MouseEvent, lists: Lists): void {
  const button = member(event.target!, 'closest')<Input>('button,a,[type=button],[type=submit]');
  const meaning = button && lists.repeaters.size && !event.defaultPrevented && meaningOf(button, lists);
  if (!meaning) return;
  event.preventDefault();
  if (isEnterInField(event, button)) return submitBy(button.form!, (other) => !isRowButton(other, lists));
  const { repeater, adds } = meaning;
  const { list } = repeater;
  const index = adds ? (list.make() as unknown[]).push(newItem(list.field!)) - 1 : repeater.indexOf(button);
  if (!adds) (list.value as unknown[] | undefined)?.splice(index, 1);
  settle();
  repeater.focus(index);
}
