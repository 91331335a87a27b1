import { pluginsOf } from '../page-globals.js';
import { listKind } from './list-kind.js';

interface SelectPicker {
  $newElement: [HTMLElement];
  $button: [HTMLElement];
  selectpicker: { main: { data?: { option?: Element }[] } };
  refresh(): void;
  val(values: string[]): void;
}

/** Its own list is rebuilt only where the select has gained or lost an option. */
function refreshOptions(picker: SelectPicker, select: Element): void {
  const { main } = picker.selectpicker;
  const known = (main.data ?? []).flatMap(({ option }) => option ?? []);
  const options = [...select.querySelectorAll('option:not(.bs-title-option)')];
  if (known.length === options.length && known.every((option, at) => option === options[at])) return;
  // Version 1.14 would add the options to those that it has.
  main.data = [];
  picker.refresh();
}

export const bootstrapSelect = listKind<SelectPicker>({
  drawn: '.bootstrap-select',
  wrapped: '.bootstrap-select > select',
  find(element) {
    const picker = pluginsOf(element).selectpicker as SelectPicker | undefined;
    return picker?.$newElement && picker;
  },
  show(picker, element, wanted) {
    refreshOptions(picker, element);
    picker.val(wanted);
  },
  container: (picker) => picker.$newElement[0],
  focus: (picker) => picker.$button[0].focus(),
});
