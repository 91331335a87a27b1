import { wordsOf } from '../../model/convention/labels.js';
import type { Step } from '../../model/paths.js';
import { all, ours } from '../dom.js';

/** A row's number, or what frameworks put in its place in a template: `__prefix__`, `{{i}}`, `NEW_RECORD`, nothing. */
const NUMBER = String.raw`(?:\d+|__[a-z]+__|\$?\{+ ?\w+ ?\}+|NEW_RECORD|INDEX|(?<=\[)[a-z]?(?=\]))`;

/** Puts a row's indexes into a name that has places for them. Undefined when it lacks the last one. */
export function renumbered(name: string, steps: Step[]): string | undefined {
  let done = '';
  let found: RegExpExecArray | null = null;
  for (const [at, index] of steps.entries()) {
    if (typeof index !== 'number') continue;
    found = RegExp(
      String.raw`^(.*?${wordsOf(`${steps[at - 1]}`).join('[-_]?')}(?:_attributes|_set)?[\W_]*?)${NUMBER}`,
      'i',
    ).exec(name);
    if (found) [done, name] = [done + found[1] + index, name.slice(found[0].length)];
  }
  return found ? done + name : undefined;
}

/** Every element of a row. */
export function elementsOf(nodes: Element[]): Element[] {
  return nodes.flatMap((node) => [node, ...all(node, '*')]).filter((element) => !ours.has(element));
}

/**
 * Gives the names and ids in a row its place in the list, and keeps labels pointing at their controls.
 * In a new row, a name that has no number gets the row's path in front, which makes it unique.
 */
export function renumber(nodes: Element[], steps: Step[], isNew: boolean): void {
  const elements = elementsOf(nodes);
  const ids = new Map<string, string>();
  const change = (element: Element, name: string, convert: (old: string) => string) => {
    const old = element.getAttribute(name);
    if (old && convert(old) !== old) element.setAttribute(name, convert(old));
  };
  const [first, ...rest] = steps;
  const prefix = `${first}[${rest.join('][')}]`;
  const place = (old: string, qualified: string) => renumbered(old, steps) ?? (isNew ? qualified : old);
  for (const element of elements) {
    change(element, 'id', (id) => (ids.set(id, place(id, `${steps.join('-')}-${id}`)), ids.get(id)!));
    for (const attribute of ['name', 'data-bind-to', 'data-valmsg-for', 'data-error-for']) {
      change(element, attribute, (old) =>
        place(old, old === '.' ? prefix : prefix + old.replace(/^[^[]+/, '[$&]')),
      );
    }
  }
  for (const element of elements) {
    for (const attribute of ['for', 'list', 'aria-labelledby', 'aria-describedby', 'aria-errormessage']) {
      change(element, attribute, (old) => old.replace(/\S+/g, (id) => ids.get(id) ?? id));
    }
  }
}
