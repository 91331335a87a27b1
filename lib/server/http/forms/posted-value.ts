import { refuse } from '../../../model/values/conversion-error.js';
import type { Field } from '../../../model/field.js';
import { simplify } from '../../../model/convention/names.js';
import { decimalMark } from '../../../model/values/numbers.js';
import { formatValue, parseValue } from '../../../model/values/value-types.js';
import { refuseOverlong } from '../../../store/normalize.js';

const WITH_POINT = /^-?\d+\.\d+$/;
/** In a language with a decimal comma, this is also a whole number with a group mark. */
const THREE_PLACES = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** A post does not say which kind of input it came from, and a number input posts a point in any language. */
function parseText(field: Field, text: string, locale: string | undefined, previous?: unknown): unknown {
  refuseOverlong(field, text);
  const hasFraction = field.type === 'number' || field.type === 'decimal';
  if (!hasFraction || decimalMark(locale) === '.' || !WITH_POINT.test(text))
    return parseValue(field, text, locale, previous);
  return THREE_PLACES.test(text) ? refuse('decimalMark', '1234,5') : parseValue(field, text);
}

/** A ticked box may post any value, so a word that is no boolean counts beside a hidden twin, or as the box's own name. */
function parseTick(field: Field, texts: string[]): unknown {
  const values = texts.map((text) => {
    try {
      return parseValue(field, text);
    } catch (error) {
      if (texts.length > 1 || simplify(text) === simplify(field.name) || /^(checked|x)$/i.test(text))
        return true;
      throw error;
    }
  });
  return values.includes(true) || (values.find((value) => value === false) ?? null);
}

/** A field's value from what was posted under its name. Throws where that does not convert. */
export function postedValue(
  field: Field,
  given: (string | File)[],
  locale: string | undefined,
  previous: unknown,
): unknown {
  const filled = given.filter((item) => (typeof item === 'string' ? item : item.name));
  if (field.type === 'file') return field.list ? filled : (filled[0] ?? null);
  if (field.type === 'attachment') {
    // A form with no enctype posts only a file's name.
    if (filled.some((item) => typeof item === 'string')) refuse('isFile');
    return field.list ? [...[previous ?? []].flat(), ...filled] : (filled[0] ?? previous);
  }
  const texts = filled.map((item) => (typeof item === 'string' ? item : refuse('isString')));
  if (field.list) return texts.map((text) => parseText(field, text, locale));
  if (field.type === 'boolean') {
    // A hidden twin that is empty still says that the box is not ticked.
    const hasEmptyTwin = texts.length > 0 && given.length > texts.length;
    const ticked = parseTick(field, hasEmptyTwin ? [...texts, 'no'] : texts);
    return ticked ?? (texts.length || previous === null ? null : false);
  }
  if (new Set(texts).size > 1) refuse('invalid');
  const value = parseText(field, texts[0] ?? '', locale, previous);
  // An instant that comes back as it was shown keeps its milliseconds.
  const isAsShown =
    value && previous instanceof Date && formatValue(field, previous).startsWith(formatValue(field, value));
  return isAsShown ? previous : value;
}
