import { refuse } from '../../../model/values/conversion-error.js';
import { localClock } from '../../../model/values/dates.js';
import { isDate, parseValue } from '../../../model/values/value-types.js';
import type { ControlContext } from '../../controls/control-kind.js';

/** How a widget has been set up to spell dates. */
export interface DateFormat {
  format(date: Date): string;
  /** It may be lenient, and may throw. */
  parse(text: string): Date | null | undefined;
  hasTime?: boolean;
  hasSeconds?: boolean;
}

const ISO_DAY = /^\d{4}-\d\d-\d\d$/;
const EXAMPLE = new Date(2024, 11, 31, 14, 30);
/** Where each part ends in `2024-02-29T09:30:15`. */
const [DAY_END, MINUTE_END, SECOND_END] = [10, 16, 19];

/** Whether a field's values are dates that it does not spell in a way of its own. */
export function takesDates({ field }: ControlContext): boolean {
  return isDate(field) && !field.list && !field.format && !field.parse;
}

/** A value of a date field, on the local clock. */
export function toDate(value: unknown): Date | undefined {
  const text = value instanceof Date ? localClock(value) : `${value}`;
  const date = new Date(ISO_DAY.test(text) ? `${text}T00:00` : text);
  return /^\d{4}-/.test(text) && !isNaN(+date) ? date : undefined;
}

const numbersIn = (text: string) => (text.match(/\d+/g) ?? []).map(Number).join();
const digitsIn = (text: string) => text.replace(/\D/g, '');

/** The date that a text is. Widgets read 31 February as a day in March, so it must come out as it went in. */
export function exactDate(text: string, format: DateFormat): Date | undefined {
  try {
    const date = format.parse(text.trim());
    if (!date || isNaN(+date)) return undefined;
    const spelt = format.format(date);
    return numbersIn(spelt) === numbersIn(text) || digitsIn(spelt) === digitsIn(text) ? date : undefined;
  } catch {
    return undefined;
  }
}

/** The field's value for a text in a widget's format. A day alone keeps the time of `previous`. */
export function readDate({ field }: ControlContext, text: string, format: DateFormat, previous: unknown) {
  if (!text.trim()) return parseValue(field, '');
  const date = exactDate(text, format) ?? refuse('isDate', format.format(EXAMPLE));
  const timeEnd = format.hasSeconds ? SECOND_END : MINUTE_END;
  const end = format.hasTime && field.type !== 'date' ? timeEnd : DAY_END;
  return parseValue(field, localClock(date).slice(0, end), undefined, previous);
}

/** The format of a pattern such as `dd/mm/yyyy`, if it has those three parts and nothing else. */
export function dayPattern(pattern: string): DateFormat | undefined {
  const parts = pattern.toLowerCase().match(/[a-z]+/g) ?? [];
  if ([...parts].sort().join() !== 'dd,mm,yyyy') return undefined;
  return {
    format(date) {
      const [yyyy, mm, dd] = localClock(date).split(/[-T]/);
      return pattern.toLowerCase().replace('yyyy', yyyy!).replace('mm', mm!).replace('dd', dd!);
    },
    parse(text) {
      const numbers = text.match(/\d+/g) ?? [];
      return toDate(['yyyy', 'mm', 'dd'].map((part) => numbers[parts.indexOf(part as never)]).join('-'));
    },
  };
}
