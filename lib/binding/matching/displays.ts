import { labelOf } from '../../model/convention/labels.js';
import { matchNames, type ConventionRule } from '../../model/convention/match-names.js';
import { simplify } from '../../model/convention/names.js';
import type { Control } from '../controls/control.js';
import type { BindableProperty } from './container.js';
import type { Match } from './report.js';

const DISPLAY_RULES: ConventionRule[] = ['id', 'name', 'loose', 'wrapper', 'affix'];
const LETTER = /\p{L}/u;
const HEADING_TAG = /^h\d/;
const CAPTION_END = /[:*]$/;

/** The displays that have been bound, whose text is therefore a value. */
const boundDisplays = new WeakSet<Element>();

/** `lblCity` beside `tbCity` mostly has a caption in it, as has a heading, and those must not be overwritten. */
function isCaption({ control: { element }, property, rule }: Match, editor?: Control): boolean {
  const text = element.textContent.trim();
  if (boundDisplays.has(element) || element.matches('output,fieldset') || !LETTER.test(text)) return false;
  if (rule === 'id' && !HEADING_TAG.test(element.localName)) return false;
  if (editor) return text !== editor.element.defaultValue;
  return CAPTION_END.test(text) || simplify(text) === simplify(labelOf(property.field));
}

/** Any number of displays may show a property, so each is matched without regard to the others. */
export function matchDisplays(
  properties: BindableProperty[],
  displays: Control[],
  others: Match[],
  convention: readonly ConventionRule[] = DISPLAY_RULES,
): Match[] {
  const matches: Match[] = [];
  const left = new Set(displays);
  const editors = new Map<BindableProperty, Control>();
  for (const { property, control } of others)
    if (control.isEditor && !editors.has(property)) editors.set(property, control);

  const found = ([property, rival]: BindableProperty[], controls: Control[], rule: ConventionRule) => {
    for (const control of controls) {
      left.delete(control);
      const match = { property: property!, control, rule };
      if (rival || isCaption(match, editors.get(property!))) continue;
      boundDisplays.add(control.element);
      matches.push(match);
    }
  };
  const rules = convention.filter((rule) => rule !== 'label');
  let count;
  do {
    count = left.size;
    matchNames(properties, [...left], found, rules);
  } while (left.size < count);
  return matches;
}
