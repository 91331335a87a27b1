import { wordsOf } from './labels.js';

/** A control's kind as a whole word, at the start of a name or after a row's number. */
const PREFIX =
  /(^|\d-)(txt|tbx?|cb[oxl]?|cmb|combo|ddl?|drp|chk|rbl?|rad|rdo|opt|lbl|lst|lb|sel|select|dtp|num|nud|inp|input|fld|hdn|hf|ta)-/;
/** The prefixes that start no English word, and so need no word break after them: `txtcity`. */
const JOINED_PREFIX = /^(txt|ddl|chk|lbl|cbo|cmb)/;
/** A control's kind as the last words of a name. */
const SUFFIX =
  /-(text-?box|text-?area|combo-?box|check-?box|(check-box-|radio-button-|drop-down-)list|drop-?down|list-box|(date-time-|date-?)?picker|numeric-up-down|input|field|select|radio|label|output|txt)$/;

/** A name without each of the ways to say what kind of control it is: `tbCity` and `cityTextBox` give `city`. */
export function withoutAffix(name: string): string[] {
  const words = wordsOf(name).join('-');
  const variants = [words.replace(PREFIX, '$1'), words.replace(JOINED_PREFIX, ''), words.replace(SUFFIX, '')];
  return [...new Set(variants)];
}
