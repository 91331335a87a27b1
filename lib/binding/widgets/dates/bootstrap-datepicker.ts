import type { Input } from '../../controls/control.js';
import { globalOf, onJQuery, pluginsOf } from '../page-globals.js';
import { pickerKind } from './picker-kind.js';

interface Datepicker {
  element: [Element];
  inputField?: [Element?];
  dates: Date[];
  o: { format: unknown; language: string; multidate: unknown; assumeNearbyYear: unknown };
  update(date: Date | string): void;
}

/** Its own dates are all at midnight in UTC. */
interface Calendar {
  formatDate(date: Date, format: unknown, language: string): string;
  parseDate(text: string, format: unknown, language: string, assumeNearbyYear: unknown): Date | undefined;
}

/** The instance is on the input, or on the group that has the input and a button. */
function pickerOn(element: Input): Datepicker | undefined {
  if (element.localName !== 'input') return undefined;
  const { parentElement } = element;
  const own = pluginsOf(element).datepicker ?? (parentElement && pluginsOf(parentElement).datepicker);
  const picker = own as Datepicker | undefined;
  return picker?.inputField?.[0] === element ? picker : undefined;
}

const toUtc = (date: Date) => new Date(+date - date.getTimezoneOffset() * 60_000);
const fromUtc = (date: Date) => new Date(date.toJSON().slice(0, -1));

export const bootstrapDatepicker = pickerKind<Datepicker>({
  drawn: '.datepicker-dropdown',
  find: pickerOn,
  faces({ o: { format, language, assumeNearbyYear } }, input) {
    const jQuery = globalOf<{ fn: { datepicker: { DPGlobal: Calendar } } }>(input, 'jQuery')!;
    const calendar = jQuery.fn.datepicker.DPGlobal;
    const parse = (text: string) => {
      const date = calendar.parseDate(text, format, language, assumeNearbyYear);
      return date && fromUtc(date);
    };
    return [{ input, parse, format: (date) => calendar.formatDate(toUtc(date), format, language) }];
  },
  picksOneDay: ({ o }) => !o.multidate,
  mark(picker, date) {
    picker.update(date);
    return picker.dates.length > 0;
  },
  listen: (picker, { edited }) => onJQuery(picker.element[0], 'changeDate clearDate', edited),
  container: (picker) => picker.element[0] as HTMLElement,
});
