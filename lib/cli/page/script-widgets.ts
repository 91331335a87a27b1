import type { BindingReport } from '../../binding/options.js';
import { unknownWidgetWarning } from '../../binding/widgets/unknown/warning.js';

// The command runs none of a page's scripts, so it finds widgets by the calls that start them.

const INLINE_SCRIPT = /<script\b[^>]*>([^]*?)<\/script/gi;
const ELEMENT = String.raw`(?:['"]#|document\.getElementById\(\s*['"]|document\.querySelector\(\s*['"]#)(?<id>[\w-]+)['"]`;
const STARTS = [
  // $('#notes').plugin(…)
  RegExp(String.raw`(?:\$|jQuery)\(\s*['"]\w*#(?<id>[\w-]+)['"]\s*\)\s*\.(?<name>\w+)\(`, 'g'),
  // new Widget('#notes'), Widget.make('#notes'), new Widget({ field: document.getElementById('notes') })
  RegExp(String.raw`\b(?<name>[A-Z]\w+)(?:\.(?:make|create|init))?\(\s*(?:\{\s*\w+:\s*)?${ELEMENT}`, 'g'),
];

const KNOWN_WIDGETS = `select2 TomSelect Choices chosen selectpicker autocomplete flatpickr datepicker inputmask Inputmask
  IMask Cleave AutoNumeric intlTelInput tinymce ClassicEditor summernote Quill`;
const NO_WIDGETS = `val on one off bind unbind trigger attr prop removeAttr data css is each find closest parent parents next
  prev siblings children text html append prepend after before empty remove show hide toggle fadeIn fadeOut slideUp
  slideDown addClass removeClass toggleClass hasClass focus blur change click select keyup keydown keypress hover get
  width height rules valid tooltip popover Number String Boolean`;
const NOT_UNKNOWN = new Set(`${KNOWN_WIDGETS} ${NO_WIDGETS}`.split(/\s+/));

/** Warnings for the bound controls on which a page's inline scripts start a widget that the library does not know. */
export function unknownWidgetsIn(html: string, { bound }: BindingReport): string[] {
  const scripts = [...html.matchAll(INLINE_SCRIPT)].map(([, script]) => script).join('\n');
  const calls = STARTS.flatMap((start) => [...scripts.matchAll(start)].map(({ groups }) => groups!));
  const ids = new Set(calls.filter(({ name }) => !NOT_UNKNOWN.has(name!)).map(({ id }) => id));
  return bound.flatMap(({ path, elements: [element] }) =>
    element?.matches('input,select,textarea') && ids.has(element.id)
      ? unknownWidgetWarning(path, element)
      : [],
  );
}
