import type { ControlKind } from '../controls/control-kind.js';
import { contentEditable } from './content-editable.js';
import type { Control } from '../controls/control.js';
import { bootstrapDatepicker } from './dates/bootstrap-datepicker.js';
import { flatpickr, hasFlatpickrClass } from './dates/flatpickr.js';
import { jQueryUiDatepicker } from './dates/jquery-ui-datepicker.js';
import { ckEditor } from './editors/ckeditor.js';
import { codeMirror } from './editors/codemirror.js';
import { quill } from './editors/quill.js';
import { summernote } from './editors/summernote.js';
import { tinyMce } from './editors/tinymce.js';
import { trix } from './editors/trix.js';
import { bootstrapSelect } from './lists/bootstrap-select.js';
import { choices } from './lists/choices.js';
import { chosen } from './lists/chosen.js';
import { jQueryUiAutocomplete } from './lists/jquery-ui-autocomplete.js';
import { select2 } from './lists/select2.js';
import { tomSelect } from './lists/tom-select.js';
import { autoNumeric } from './masks/autonumeric.js';
import { cleave } from './masks/cleave.js';
import { iMask } from './masks/imask.js';
import { inputmask } from './masks/inputmask.js';
import { intlTelInput } from './masks/intl-tel-input.js';
import { unknownPlugin } from './unknown/unknown-plugin.js';
import { unknownWidget } from './unknown/unknown-widget.js';
import { webComponents } from './web-components.js';

/** The first that serves a control has it: a calendar before a mask on the same input, and the unknown last. */
export const WIDGETS: ControlKind[] = [
  tinyMce,
  ckEditor,
  codeMirror,
  summernote,
  trix,
  quill,
  select2,
  tomSelect,
  choices,
  chosen,
  bootstrapSelect,
  jQueryUiAutocomplete,
  flatpickr,
  jQueryUiDatepicker,
  bootstrapDatepicker,
  intlTelInput,
  autoNumeric,
  inputmask,
  iMask,
  cleave,
  webComponents,
  contentEditable,
  unknownWidget,
  unknownPlugin,
];

/** The widgets that can be on an input without giving it a property or hiding it. */
const UNMARKING = [flatpickr, autoNumeric, iMask, cleave];

const NONE: ControlKind[] = [];

/** Whether one of `UNMARKING` could be on an input. Reading a missing global would search the page for that name. */
function mayHaveUnmarking(element: Element): boolean {
  const page = element.ownerDocument.defaultView ?? {};
  return (
    Object.hasOwn(page, 'autoNumericGlobalList') ||
    Object.hasOwn(page, 'IMask') ||
    Object.hasOwn(page, 'Cleave') ||
    hasFlatpickrClass(element)
  );
}

/**
 * The widgets that a control may have now. Most inputs have none, and asking all would make each read and write much
 * slower. Nothing is remembered, because a widget may start at any time without telling.
 */
export function widgetsFor({ element, type }: Control): ControlKind[] {
  const isBare =
    type !== 'hidden' &&
    element.localName === 'input' &&
    !Object.keys(element).length &&
    !element.matches('[hidden],[style],[aria-hidden],[tabindex="-1"]');
  if (!isBare) return WIDGETS;
  return mayHaveUnmarking(element) ? UNMARKING : NONE;
}
