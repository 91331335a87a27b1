import { wordsOf } from '../convention/labels.js';
import type { Field } from '../field.js';
import { formatValue, isNumeric, valueTypeOf } from './value-types.js';

/** The last words of whole numbers that name something and count nothing. */
const NAMING_WORD = /^(year|id|no|nr|num|number|code|zip|postcode|phone|pin|port)$/;
const WHOLE_PART = /^(-?)([1-9]\d{3,})(?=[.,]\d+$|$)/;
const formats: Record<string, Intl.NumberFormat> = {};

function isQuantity(field: Field, value: unknown): boolean {
  if (!isNumeric(field) || field.format || field.values || field.options) return false;
  if (field.key || field.version || field.references) return false;
  const isWhole = valueTypeOf(field).isWhole || (field.scale === undefined && Number.isInteger(value));
  const words = wordsOf(field.name);
  return !isWhole || !(words[0] === 'year' || NAMING_WORD.test(words.at(-1) ?? ''));
}

/** A value as text that is only read. Quantities are grouped as the language does, and keep every digit. */
export function formatForReading(field: Field, value: unknown, locale?: string): string {
  const text = formatValue(field, value, locale);
  if (!locale || !isQuantity(field, value)) return text;
  formats[locale] ??= new Intl.NumberFormat(locale, { numberingSystem: 'latn' });
  return text.replace(
    WHOLE_PART,
    (_, sign: string, digits: string) => sign + formats[locale]!.format(BigInt(digits)),
  );
}
