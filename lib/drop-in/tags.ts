import { all } from '../binding/dom.js';
import type { Settings } from './start-form.js';

/**
 * The script tags that have run, by address, or as themselves where they have none. htmx and Turbo bring a tag anew
 * with each body, and its forms are seen before it runs, so settings are read from the tags that the page has now.
 */
export type Tags = Set<unknown>;

const idOf = (script: HTMLScriptElement | null) => script?.src || script;

/** Adds the tag that is running. */
export function addOwnTag(tags: Tags): Tags {
  return tags.add(idOf(document.currentScript as HTMLScriptElement | null));
}

/** The forms that have `data-formbinding` or match a tag's selector, each with what the tags say of it. */
export function formsFor(tags: Tags): [HTMLElement, Settings][] {
  const said = all<HTMLScriptElement>(document, 'script').flatMap((script): Settings[] =>
    tags.has(idOf(script)) ? [script.dataset] : [],
  );
  const selectors = ['[data-formbinding]', ...said.flatMap(({ selector }) => selector || [])];
  return all(document, selectors.join()).map((form) => {
    // A form that one tag selects takes nothing from a tag that selects others.
    const own = said.filter(({ selector }) => !selector || form.matches(selector));
    return [form, Object.assign({}, ...(own.some(({ selector }) => selector) ? own : said))];
  });
}
