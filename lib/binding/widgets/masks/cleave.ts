import { dayPattern } from '../dates/date-text.js';
import { windowOf } from '../page-globals.js';
import { instanceCalling, instanceFinder, withMethod } from '../private-instances.js';
import { maskKind } from './mask-kind.js';

interface Cleave {
  element: Element;
  properties: {
    numeral: boolean;
    numeralDecimalMark: string;
    date: boolean;
    datePattern: string[];
    delimiter: string;
    prefix: string;
    postDelimiterBackspace: unknown;
  };
  onInput(text: string): void;
}

const DATE_PARTS: Record<string, string> = { d: 'dd', m: 'mm', Y: 'yyyy' };

const instanceOn = instanceFinder<{ prototype?: object; Util: object }, Cleave>({
  global: 'Cleave',
  prototypeOf: (global) => global.prototype,
  startMethod: 'init',
  elementOf: (mask) => mask.element,
  find(element, prototype, { Util }) {
    let mask: Cleave | undefined;
    const copy = () => {
      mask = instanceCalling(prototype, 'copyClipboardData', element, new (windowOf(element).Event)('copy'));
    };
    withMethod(Util, 'checkFullSelection', () => true, copy);
    return mask;
  },
});

export const cleave = maskKind<Cleave>({
  find: instanceOn,
  set(mask, text, element) {
    element.value = text;
    mask.properties.postDelimiterBackspace = false;
    mask.onInput(text);
  },
  isBlank: ({ properties }, element) => element.value === properties.prefix,
  decimalMark: ({ properties }) => (properties.numeral ? properties.numeralDecimalMark : undefined),
  dateFormat: ({ properties: { date, datePattern, delimiter } }) =>
    date ? dayPattern(datePattern.map((part) => DATE_PARTS[part] ?? part).join(delimiter)) : undefined,
});
