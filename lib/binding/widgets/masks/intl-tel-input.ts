import type { ControlKind } from '../../controls/control-kind.js';
import { parseText } from '../../controls/control-text.js';
import type { Input } from '../../controls/control.js';
import { propertyOf } from '../page-globals.js';

interface Iti {
  getNumber(): string;
  setNumber(number: string): void;
  getSelectedCountry?(): { iso2: string; dialCode: string } | null;
  setSelectedCountry(iso2: string): void;
}

/** The country that each input last had with no number to go by. A number's own must not pass to the next record. */
const homeCountries = new WeakMap<Element, string | undefined>();

const instanceOn = (element: Element) => propertyOf<Iti>(element, 'iti');
const countryOf = (element: Element) => instanceOn(element)!.getSelectedCountry!();

/** The number with its country's code, which the input itself may leave to the flag. */
function numberIn(element: Input): string {
  const { value } = element;
  if (!/\d/.test(value)) return value;
  try {
    return instanceOn(element)!.getNumber() || value;
  } catch {
    // The page has not loaded its formatting script.
    const code = countryOf(element)?.dialCode;
    return code && !value.startsWith('+') ? `+${code} ${value}` : value;
  }
}

export const intlTelInput: ControlKind = {
  drawn: '.iti',
  wrapped: '.iti__tel-input,.iti > [type=hidden]',
  spellsItself: true,
  serves: ({ control }) => !!instanceOn(control.element)?.getSelectedCountry,
  // It tidies the text when its formatting script arrives, and that is no change.
  held: ({ control: { element } }) =>
    element.value && `${countryOf(element)?.iso2} ${element.value.replace(/[ ().-]/g, '')}`,
  read: (context, previous) => parseText(context, numberIn(context.control.element), previous),
  write({ control: { element } }, _, text) {
    const iti = instanceOn(element)!;
    if (!homeCountries.has(element)) homeCountries.set(element, countryOf(element)?.iso2);
    const home = homeCountries.get(element);
    element.value = '';
    if (home) iti.setSelectedCountry(home);
    iti.setNumber(text);
  },
  visibleElement: ({ control }) => control.element.closest<HTMLElement>('.iti') ?? undefined,
};
