import { refuse } from '../../../model/values/conversion-error.js';
import { isNumeric, isText, parseValue, valueTypeOf } from '../../../model/values/value-types.js';
import { constraintsOf } from '../../../validation/constraints.js';
import type { ControlContext, ControlKind } from '../control-kind.js';
import type { Input } from '../control.js';
import { Part, splitKind } from './parts.js';

/** What tells a box from the others: a number, `[]`, or a word for a part of a phone number. */
const PART_SUFFIX =
  /[-_.[]*(?:(?:part_?)?\d|(?<=\[)|area(?:_?code)?|prefix|exchange|suffix|line(?:_?number)?|(?:first|middle|last)_?[34]?)\]?$/i;
const PHONE_NAME = /phone|tel|fax|mobile|cell/i;
const CODE_NAME = /zip|post_?(al|code)|ssn|sort_?code|card|iban/i;
const PART_TYPE = /^(text|tel|number)$/;
const LONGEST_PART = 6;
/** The length of each box but the last, where a phone number's boxes do not say. */
const USUAL_PART = 3;
const BETWEEN_PARTS = '([-.()/ ]*)';

/** What stood ahead of each part in the value that a field, by its first element, was last given. */
const separators = new WeakMap<Input, string[]>();

const partsOf = ({ control }: ControlContext) => control.elements.map((element) => new Part(element));
const lengthOf = (box: Input) => Number(box.getAttribute('maxlength') ?? box.getAttribute('size'));

/** `address1` and `address2` are not parts, and nor are three phone numbers, or `qty` and `qty2`. */
function fits({ control: { elements, name }, field }: ControlContext): boolean {
  if (field.list || field.values || !elements.every(({ type }) => PART_TYPE.test(type))) return false;
  const areShort = elements.every((box) => lengthOf(box) > 0 && lengthOf(box) <= LONGEST_PART);
  const haveOneLabel = () => elements.filter(({ labels }) => labels?.length).length < 2;
  const isPhone = PHONE_NAME.test(name);
  if (!isPhone && !CODE_NAME.test(name))
    return areShort && isText(field) && elements.every((box) => box.name !== name) && haveOneLabel();
  if (!isText(field) && !valueTypeOf(field).isWhole) return false;
  return areShort || (isPhone && elements.length === 3 && !elements.some(lengthOf) && haveOneLabel());
}

/** A new value has dashes, unless its field has no room for them. */
function joined({ control, field }: ControlContext, texts: string[]): string {
  const before = separators.get(control.element);
  if (before) return texts.map((text, at) => before[at] + text).join('');
  const dashed = texts.join('-');
  return isNumeric(field) || dashed.length > (constraintsOf(field).maxlength ?? Infinity)
    ? texts.join('')
    : dashed;
}

/** Text in several short boxes, such as a phone number, a sort code or a ZIP+4. An edit keeps its punctuation. */
export const splitText: ControlKind = {
  ...splitKind(partsOf),
  groupName({ type, name, id }) {
    return PART_TYPE.test(type) ? (name || id).replace(PART_SUFFIX, '').replace(/\]$/, '') : undefined;
  },
  serves: (context) => !!context.control.groupName && fits(context),
  read(context, previous) {
    const texts = partsOf(context).map((part) => part.read());
    if (!texts.some(Boolean)) return parseValue(context.field, '');
    // The second of two may be left out, as in a ZIP+4.
    if (texts.length === 2 && !texts[1]) texts.pop();
    if (!texts.every(Boolean)) refuse('incomplete');
    return parseValue(context.field, joined(context, texts), undefined, previous);
  },
  write(context, value) {
    const { control, field } = context;
    const parts = partsOf(context);
    const text = value === null || value === undefined ? '' : (field.format?.(value as never) ?? `${value}`);
    // The last box takes all that is left, so that a value of another shape is seen whole.
    const heads = control.elements.slice(0, -1).map((box) => `([^-.()/ ]{0,${lengthOf(box) || USUAL_PART}})`);
    const [, ...pieces] = RegExp(`^${['', ...heads, '(.*)'].join(BETWEEN_PARTS)}`, 's').exec(text)!;
    parts.forEach((part, at) => part.write(pieces[at * 2 + 1]!));
    if (pieces.at(-1))
      separators.set(
        control.element,
        pieces.filter((_, at) => at % 2 === 0),
      );
    else separators.delete(control.element);
  },
};
