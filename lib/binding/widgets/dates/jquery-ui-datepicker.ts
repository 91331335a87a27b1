import { globalOf, onJQuery, pluginsOf } from '../page-globals.js';
import { pickerKind } from './picker-kind.js';

interface Instance {
  settings: object;
  input: [Element];
}

/** `$.datepicker`, which does the work for all instances. */
interface Manager {
  _get(instance: Instance, setting: string): string;
  _getFormatConfig(instance: Instance): object;
  _setDateDatepicker(element: Element, date: Date | null): void;
  formatDate(format: string, date: Date, names: object): string;
  parseDate(format: string, text: string, names: object): Date | null;
}

const managerOf = (element: Element) => globalOf<{ datepicker: Manager }>(element, 'jQuery')!.datepicker;

export const jQueryUiDatepicker = pickerKind<Instance>({
  drawn: '.ui-datepicker',
  find: (element) =>
    element.classList.contains('hasDatepicker') && (pluginsOf(element).datepicker as Instance),
  faces(instance, input) {
    const manager = managerOf(input);
    const format = manager._get(instance, 'dateFormat');
    const names = manager._getFormatConfig(instance);
    return [
      {
        input,
        format: (date) => manager.formatDate(format, date, names),
        parse: (text) => manager.parseDate(format, text, names),
      },
    ];
  },
  picksOneDay: () => true,
  mark(_, date, element) {
    managerOf(element)._setDateDatepicker(element, (date as Date) || null);
    return true;
  },
  // Where the page has an `onSelect`, it fires no `change`. It gives the focus back to the input, though.
  listen: (_, { edited }, element) => onJQuery(element, 'change focus', () => queueMicrotask(edited)),
});
