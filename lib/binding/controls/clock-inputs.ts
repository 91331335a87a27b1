import { localClock } from '../../model/values/dates.js';
import type { ControlContext } from './control-kind.js';

// An input for a month, a day or a time shows only a part of a value. An edit changes that part, and leaves the rest.

/** Where each part ends in `2024-02-29T09:30:15.250`. */
const MONTH_END = 7;
const DAY_END = 10;
const MINUTE_END = 16;
const SECOND_END = 19;
const MILLISECOND_END = 23;
/** Gives a time the same places as a day with a time. */
const ANY_DAY = '2000-01-01T';
const FULL_CLOCK = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;

/** A value as a day with a time, if it is one of a type that has a time. */
function clockOf({ field }: ControlContext, value: unknown): string | undefined {
  if (value instanceof Date) return localClock(value);
  const clock = field.type === 'time' ? `${ANY_DAY}${value}` : `${value}`;
  const hasTime = field.type === 'time' || field.type === 'localdatetime';
  return hasTime && FULL_CLOCK.test(clock) ? clock : undefined;
}

/** Which part of a value an input shows. Undefined for a control that shows text. */
function partShown({
  control: { type, element },
  field,
}: ControlContext): { start: number; end: number } | undefined {
  if (type === 'month') return { start: 0, end: MONTH_END };
  if (type === 'date') return { start: 0, end: DAY_END };
  if (type !== 'time' && type !== 'datetime-local') return undefined;
  const start = type === 'time' ? DAY_END + 1 : 0;
  // A browser takes no more than milliseconds.
  if (field.type === 'time') return { start, end: MILLISECOND_END };
  return { start, end: element.step ? SECOND_END : MINUTE_END };
}

/** A value in the format that an input's type demands, if it demands one. */
export function clockText(context: ControlContext, value: unknown): string | undefined {
  if (context.control.type === 'hidden' && value instanceof Date) return value.toJSON();
  const part = partShown(context);
  return part && clockOf(context, value)?.slice(part.start, part.end);
}

/** The last day of a month, unless it has the day that is wanted. */
function dayIn(month: string, wanted: string): string {
  const last = new Date(Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5)), 0)).getUTCDate();
  return `${month}-${Number(wanted) > last ? last : wanted}`;
}

/** What an input holds, with the parts of the previous value that it does not show. */
export function withUnshownParts(context: ControlContext, text: string, previous: unknown): string {
  const { field, control } = context;
  const part = partShown(context);
  const hasDay = field.type === 'datetime' || field.type === 'localdatetime';
  if (!part || !(hasDay || field.type === 'time')) return text;
  const before = clockOf(context, previous);
  // A day alone keeps its time by itself.
  if (control.type === 'month') return dayIn(text, before?.slice(MONTH_END + 1, DAY_END) ?? '01');
  if (control.type === 'date') return text;
  const day = (before ?? localClock(new Date())).slice(0, part.start);
  const typed = day + text;
  const rest = typed.length > part.end ? '' : (before?.slice(part.end) ?? '');
  // The input leaves out seconds and fractions that are zero.
  const clock = rest
    ? typed + ':00.000'.slice(typed.length - MINUTE_END, part.end - MINUTE_END) + rest
    : typed;
  return hasDay ? clock : clock.slice(part.start);
}
