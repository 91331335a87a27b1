import { formatValue, parseValue } from '../../../model/values/value-types.js';
import type { ControlKind } from '../../controls/control-kind.js';
import { parseText } from '../../controls/control-text.js';
import type { Input } from '../../controls/control.js';
import { globalOf } from '../page-globals.js';
import { onEvents } from '../widget-kind.js';
import { takesNumbers } from './mask-kind.js';

interface AutoNumeric {
  /** The states that its Ctrl+Z goes through. */
  historyTable: unknown[];
  historyTableIndex: number;
  getNumericString(): string | null;
  set(number: string): void;
  clear(isForced: boolean): void;
}

const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;
const ALL_BUT_SIGNIFICANT = /^\D*[0\D]*|[0\D]*$|\D/g;

const instanceOn = (element: Element) =>
  globalOf<WeakMap<Element, AutoNumeric>>(element, 'autoNumericGlobalList')?.get(element);

/** It does not notice a value that a script sets, and goes on giving the number from before. */
function numberIn(element: Input): string {
  const { value } = element;
  const own = instanceOn(element)!.getNumericString() ?? '';
  if (!value) return '';
  const isOwn = value.replace(ALL_BUT_SIGNIFICANT, '') === own.replace(ALL_BUT_SIGNIFICANT, '');
  const isRounded = own && Number(own).toFixed(value.split('.')[1]?.length ?? 0) === value;
  return PLAIN_NUMBER.test(value) && !isOwn && !isRounded ? value : own;
}

export const autoNumeric: ControlKind = {
  startEvent: 'autoNumeric:initialized',
  spellsItself: true,
  serves: ({ control }) => !!instanceOn(control.element),
  held: ({ control }) => numberIn(control.element),
  read(context, previous) {
    const { element } = context.control;
    const number = numberIn(element);
    if (takesNumbers(context)) return parseValue(context.field, number);
    return parseText(context, number && (context.field.parse ? element.value : number), previous);
  },
  write(context, value, text) {
    const mask = instanceOn(context.control.element)!;
    mask.clear(true);
    mask.historyTable = [];
    mask.historyTableIndex = -1;
    try {
      mask.set(takesNumbers(context) ? formatValue(context.field, value) : text);
    } catch {
      // The number is beyond its limits. It stays in the record, and the input stays blank.
    }
  },
  listen: ({ control }, { typed }) =>
    onEvents(control.element, { 'autoNumeric:formatted': () => queueMicrotask(typed) }),
};
