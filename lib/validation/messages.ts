import type english from '../locales/en.js';
import { translations } from './translations.js';

/** The code of one of the library's sentences. */
export type MessageCode = keyof typeof english;

/** All of the library's sentences in one language. */
export type Translation = Readonly<Record<MessageCode, string>>;

/** Sentences by code. `{label}` is the field's label; `{0}` and `{1}` are a rule's limits or an example. */
export type Messages = Readonly<Record<string, string>>;

/**
 * Replaces the library's English sentences, by code. A rule's own message is looked up by its text.
 * @example
 * translate(de); // from 'formbinding/locales/de'
 * translate({ isNotEmpty: '{label} fehlt.', save: 'Speichern' });
 */
export function translate(messages: Messages): void {
  Object.assign(translations, messages);
}

/** The sentence for a code: from `messages`, else as translated, else `english`; with its gaps filled. */
export function say(code: string, english: string, gaps: object = {}, messages?: Messages): string {
  return (messages?.[code] ?? translations[code] ?? english).replace(
    /\{(\w+)\}/g,
    (gap, name: string) => `${(gaps as Record<string, unknown>)[name] ?? gap}`,
  );
}

/** What follows the label in the English message for each code. */
export const ENGLISH: Messages = {
  isNotEmpty: 'is required',
  isEmail: 'must be a valid e-mail address',
  isUrl: 'must be a web address',
  minLength: 'must have at least {0} characters',
  maxLength: 'must have at most {0} characters',
  min: 'must be at least {0}',
  max: 'must be at most {0}',
  step: 'must go in steps of {0}',
  matches: 'is not in the expected format',
  character: 'cannot hold the character {0}',
  isString: 'must be text',
  isNumber: 'must be a number',
  isInt: 'must be a whole number',
  decimalMark: 'is unclear: write it like {0}',
  ambiguous: 'is unclear: write it like {0}',
  scale: 'must have at most {0} decimal places',
  precision: 'must have at most {0} whole digits',
  digits: 'must have at most {0} significant digits',
  isBoolean: 'must be yes or no',
  isDate: 'must be a date like {0}',
  isTime: 'must be a time like {0}',
  skippedTime: 'is a time that the clocks skip',
  hasZone: 'must have no time zone',
  incomplete: 'is incomplete',
  outOfStep: 'cannot be saved from this editor, which is out of step with the record. Undo the change',
  isJson: 'must be JSON',
  isFile: 'must be a file',
  fileType: 'must be a file of the type {0}',
  fileSize: 'must be no larger than {0}',
  fileName: 'is a file whose name cannot be stored',
  fileGone: 'has a file that is not available. Choose it again',
  isEnum: 'must be one of the choices',
  invalid: 'is not valid',
  unchecked: 'could not be checked',
  threw: 'could not be checked: {0}',
};
