import { all, member } from '../binding/dom.js';

/** The `data-` attributes of a tag or a form. `key` names the URL's parameter with the record's key; `drafts` is the user's. */
export type Settings = Partial<
  Record<'selector' | 'url' | 'key' | 'drafts' | 'onLeave' | 'convention' | 'guess' | 'live', string>
>;

/**
 * The script tags that have run, by address, or as themselves where they have none. htmx and Turbo bring a tag anew
 * with each body, and its forms are seen before it runs, so settings are read from the tags that the page has now.
 */
export type Tags = Set<unknown>;

const idOf = (script: HTMLScriptElement | null) => script?.src || script;

/** Adds the tag that is running. */
export function addOwnTag(tags: Tags): void {
  tags.add(idOf(document.currentScript as HTMLScriptElement | null));
}

/** The settings on each of those tags that the page has now. */
export function settingsOn(tags: Tags): Settings[] {
  return all<HTMLScriptElement>(document, 'script')
    .filter((script) => tags.has(idOf(script)))
    .map(({ dataset }) => dataset);
}

/** The forms that have `data-formbinding` or match a tag's selector. */
export function formsFor(tagSettings: Settings[]): HTMLElement[] {
  return all(
    document,
    ['[data-formbinding]', ...tagSettings.flatMap(({ selector }) => selector || [])].join(),
  );
}

/** What the tags say of a form. One that a tag selects takes nothing from a tag that selects others. */
export function settingsFor(form: HTMLElement, tagSettings: Settings[]): Settings {
  const own = tagSettings.filter(({ selector }) => !selector || member(form, 'matches')(selector));
  const isSelected = own.some(({ selector }) => selector);
  return Object.assign({}, ...(isSelected ? own : tagSettings));
}
