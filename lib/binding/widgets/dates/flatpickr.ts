import type { Input } from '../../controls/control.js';
import { propertyOf } from '../page-globals.js';
import { pickerKind } from './picker-kind.js';

interface Flatpickr {
  input: Input;
  altInput?: Input;
  mobileInput?: Input;
  selectedDates: Date[];
  config: {
    mode: string;
    dateFormat: string;
    altFormat: string;
    noCalendar: boolean;
    enableTime: boolean;
    enableSeconds: boolean;
  };
  formatDate(date: Date, format: string): string;
  parseDate(text: string, format: string): Date | undefined;
  setDate(date: Date | string, firesChange: boolean): void;
}

export const hasFlatpickrClass = (element: Element) => element.className.includes('flatpickr-input');

/** With `wrap`, the instance is on an element around the input. */
function pickerOn(element: Input): Flatpickr | undefined {
  if (!hasFlatpickrClass(element)) return undefined;
  for (let at: Element | null = element; at; at = at.parentElement) {
    const picker = propertyOf<Flatpickr>(at, '_flatpickr');
    if (picker?.input === element) return picker;
  }
  return undefined;
}

function faceOf(picker: Flatpickr, input: Input, format: string) {
  return {
    input,
    hasTime: picker.config.enableTime,
    hasSeconds: picker.config.enableSeconds,
    format: (date: Date) => picker.formatDate(date, format),
    parse: (text: string) => (text ? picker.parseDate(text, format) : undefined),
  };
}

const shownInputOf = (picker: Flatpickr) => picker.mobileInput ?? picker.altInput ?? picker.input;

export const flatpickr = pickerKind<Flatpickr>({
  drawn: '.flatpickr-calendar,.flatpickr-input[type=hidden] + input:not([name]),.flatpickr-mobile',
  find: pickerOn,
  faces(picker) {
    const { input, altInput, config } = picker;
    const own = faceOf(picker, input, config.dateFormat);
    return altInput ? [own, faceOf(picker, altInput, config.altFormat)] : [own];
  },
  picksOneDay: ({ config }) => config.mode === 'single' && !config.noCalendar,
  mark(picker, date) {
    picker.setDate(date, false);
    return picker.selectedDates.length > 0;
  },
  container: shownInputOf,
  focus: (picker) => shownInputOf(picker).focus(),
});
