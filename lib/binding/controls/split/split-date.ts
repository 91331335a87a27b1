import { refuse } from '../../../model/values/conversion-error.js';
import { localClock } from '../../../model/values/dates.js';
import { blankOf, isText, parseValue } from '../../../model/values/value-types.js';
import type { ControlContext, ControlKind } from '../control-kind.js';
import { DatePart, roleOf, type Role } from './date-parts.js';
import { splitKind } from './parts.js';

/** Where each role's text starts in a clock such as `2024-02-29T09:30:15`, and where it ends. */
const PLACES: Record<Exclude<Role, 'half'>, [number, number]> = {
  year: [0, 4],
  month: [5, 7],
  day: [8, 10],
  hour: [11, 13],
  minute: [14, 16],
  second: [17, 19],
  date: [0, 10],
  time: [11, 19],
};
/** Fills the places that neither a part nor the previous value has anything for. */
const DEFAULT_CLOCK = '2000-01-01T00:00:00';
const DAY_END = 10;
const TIME_START = 11;
const MINUTE_END = 16;
const CLOCK = /^\d{4}-\d\d-\d\d/;
const PART_TYPE = /^(select-one|text|number|tel|date|time|hidden)$/;

const partsOf = ({ control }: ControlContext) => control.elements.map((element) => new DatePart(element));

/** Whether the parts make a whole value of the field's type. */
function fits({ control, field }: ControlContext): boolean {
  const roles = control.elements.map((element) => roleOf(element).role);
  const has = (...wanted: Role[]) => wanted.every((role) => roles.includes(role));
  const hasTime = has('time') || has('hour', 'minute');
  if (field.list || field.values || new Set(roles).size < roles.length) return false;
  // A whole date beside its parts is a control of its own.
  if (has('date') && (!hasTime || has('year') || has('month') || has('day'))) return false;
  if (field.type === 'time') return has('hour', 'minute') && !has('date');
  if (field.type === 'date') return has('year', 'month') && !hasTime;
  if (isText(field)) return has('year', 'month', 'day');
  return field.type!.endsWith('datetime') && (has('date') || has('year', 'month'));
}

/** A value as a clock, as far as it goes. Blank where it is none. */
function clockOf({ field }: ControlContext, value: unknown): string {
  if (value instanceof Date) return localClock(value);
  const clock = field.type === 'time' && value ? DEFAULT_CLOCK.slice(0, TIME_START) + value : `${value}`;
  return CLOCK.test(clock) ? clock : '';
}

const padded = (clock: string) => clock + DEFAULT_CLOCK.slice(clock.length);

function put(clock: string, role: keyof typeof PLACES, text: string): string {
  const [start] = PLACES[role];
  return padded(clock).slice(0, start) + text + clock.slice(start + text.length);
}

/** The previous clock, with each part's text in its place. */
function clockFrom(parts: DatePart[], previous: string): string {
  const half = parts.find(({ role }) => role === 'half')?.read();
  const hasDay = parts.some(({ role, isEditor }) => isEditor && (role === 'day' || role === 'date'));
  let clock = previous;
  for (const part of parts) {
    const { role, isEditor } = part;
    if (role === 'half' || (!isEditor && previous)) continue;
    let text = part.read();
    if (isEditor && (!text || half === '')) refuse('incomplete');
    if (role === 'hour' && half) text = `${(+text % 12) + (half === 'pm' ? 12 : 0)}`.padStart(2, '0');
    // The input leaves out seconds that are zero.
    if (role === 'time' && part.element.step) text += ':00'.slice(text.length - 5);
    clock = put(clock, role, text);
  }
  // With no control for the day, the 31st gives way to the last day of a shorter month.
  const lastDay = new Date(
    Date.UTC(+clock.slice(...PLACES.year), +clock.slice(...PLACES.month), 0),
  ).getUTCDate();
  if (!hasDay && +clock.slice(...PLACES.day) > lastDay) clock = put(clock, 'day', `${lastDay}`);
  const minute = padded(clock).slice(0, MINUTE_END).replace(' ', 'T');
  // A Date rolls 30 February over into March, which the comparison catches.
  if (!new Date(`${minute}Z`).toJSON()?.startsWith(minute)) refuse('invalid');
  return padded(clock).slice(0, Math.max(clock.length, DAY_END));
}

/** A date or a time in several controls: Rails's `born(1i)`, selects for day, month and year, a date beside a time. */
export const splitDate: ControlKind = {
  ...splitKind(partsOf),
  groupName: (element) => (PART_TYPE.test(element.type) ? roleOf(element).base : undefined),
  serves: (context) => !!context.control.groupName && fits(context),
  read(context, previous) {
    const { field } = context;
    const parts = partsOf(context);
    const isBlank = parts.every((part) => !part.isEditor || part.role === 'half' || !part.parse());
    if (isBlank) return blankOf(field);
    const clock = clockFrom(parts, clockOf(context, previous));
    if (field.type === 'time') return parseValue(field, clock.slice(TIME_START));
    return parseValue(
      { ...field, parse: undefined },
      field.type === 'date' ? clock.slice(0, DAY_END) : clock,
      undefined,
      previous,
    );
  },
  write(context, value) {
    const parts = partsOf(context);
    const known = clockOf(context, value);
    const clock = known && padded(known);
    const hour = +clock.slice(...PLACES.hour);
    const hasHalf = parts.some(({ role }) => role === 'half');
    const textFor = (role: Role) => {
      if (role === 'half') return hour < 12 ? 'am' : 'pm';
      return role === 'hour' && hasHalf
        ? `${hour % 12 || 12}`.padStart(2, '0')
        : clock.slice(...PLACES[role]);
    };
    for (const part of parts) {
      // What Rails has hidden is needed where the form is posted.
      if (part.isEditor || (clock && context.field.type !== 'time')) part.write(clock && textFor(part.role));
    }
  },
};
