import { wordsOf } from '../../model/convention/labels.js';
import type { Step } from '../../model/paths.js';
import { all, ours } from '../dom.js';

/** A row's number, or what frameworks put in its place in a template: `__prefix__`, `{{i}}`, `NEW_RECORD`, nothing. */
const NUMBER = String.raw`(?:\d+|__[a-z]+__|\$?\{+ ?\w+ ?\}+|NEW_RECORD|INDEX|(?<=\[)[a-z]?(?=\]))`;
const UP_TO_FIRST_BRACKET = /^[^[]+/;
const NAME_ATTRIBUTES = ['name', 'data-bind-to', 'data-valmsg-for', 'data-error-for'];
const ID_LIST_ATTRIBUTES = ['for', 'list', 'aria-labelledby', 'aria-describedby', 'aria-errormessage'];

/** Finds a row's number after its list's name, in any framework's spelling. The group is all ahead of the number. */
function numberAfter(listName: string): RegExp {
  const name = wordsOf(listName).join('[-_]?');
  return RegExp(String.raw`^(.*?${name}(?:_attributes|_set)?[\W_]*?)${NUMBER}`, 'i');
}

/** Puts a row's indexes into a name that has places for them. Undefined when it lacks the last one. */
export function renumbered(name: string, steps: Step[]): string | undefined {
  let done = '';
  let rest = name;
  let hasLastIndex = false;
  for (const [at, step] of steps.entries()) {
    if (typeof step !== 'number') continue;
    const [matched, ahead] = numberAfter(`${steps[at - 1]}`).exec(rest) ?? [];
    hasLastIndex = matched !== undefined;
    if (matched === undefined) continue;
    done += `${ahead}${step}`;
    rest = rest.slice(matched.length);
  }
  return hasLastIndex ? done + rest : undefined;
}

/** Every element of a row. */
export function elementsOf(nodes: Element[]): Element[] {
  return nodes.flatMap((node) => [node, ...all(node, '*')]).filter((element) => !ours.has(element));
}

function changeAttribute(element: Element, name: string, convert: (old: string) => string): void {
  const old = element.getAttribute(name);
  if (!old) return;
  const converted = convert(old);
  if (converted !== old) element.setAttribute(name, converted);
}

/** `price` in the row `orders[2]` is `orders[2][price]`, and `.` is the row's item itself. */
function qualifiedName(name: string, [first, ...rest]: Step[]): string {
  const row = `${first}[${rest.join('][')}]`;
  return name === '.' ? row : row + name.replace(UP_TO_FIRST_BRACKET, '[$&]');
}

/**
 * Gives the names and ids in a row its place in the list, and keeps labels pointing at their controls.
 * In a new row, a name that has no number gets the row's path in front, which makes it unique.
 */
export function renumber(nodes: Element[], steps: Step[], { isNew }: { isNew: boolean }): void {
  const elements = elementsOf(nodes);
  const newIds = new Map<string, string>();
  const rename = (old: string, qualified: string) => renumbered(old, steps) ?? (isNew ? qualified : old);
  for (const element of elements) {
    changeAttribute(element, 'id', (old) => {
      const id = rename(old, `${steps.join('-')}-${old}`);
      newIds.set(old, id);
      return id;
    });
    for (const attribute of NAME_ATTRIBUTES)
      changeAttribute(element, attribute, (old) => rename(old, qualifiedName(old, steps)));
  }
  for (const element of elements) {
    for (const attribute of ID_LIST_ATTRIBUTES)
      changeAttribute(element, attribute, (ids) => ids.replace(/\S+/g, (id) => newIds.get(id) ?? id));
  }
}
