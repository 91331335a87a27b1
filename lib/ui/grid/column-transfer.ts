import { choiceOptionsOf } from '../../model/declare/choices.js';
import { refuse } from '../../model/values/conversion-error.js';
import { formatClock, localClock } from '../../model/values/dates.js';
import { checkValue, fromJsonValue, toJsonValue } from '../../model/values/json-values.js';
import { isText, parseList, parseValue } from '../../model/values/value-types.js';
import { same } from '../../store/snapshot.js';
import { say } from '../../validation/messages.js';
import { MASK, type Column } from './column.js';

/** A cell on the clipboard. */
export interface Clipped {
  text: string;
  /** From a grid: its value in JSON's form, and its column's `kindOf`. */
  exact?: { kind: string; value: unknown };
}

/** Texts for a value that leave less out than what a cell shows, the more readable first. */
function fullerTextsOf(value: unknown, locale: string | undefined): string[] {
  if (value instanceof Date) return [formatClock(localClock(value), locale), value.toJSON()];
  return Array.isArray(value) ? [JSON.stringify(toJsonValue(value))] : [];
}

function listIn(text: string): unknown[] | undefined {
  try {
    return JSON.parse(text) as unknown[];
  } catch {
    return undefined;
  }
}

/** A column's values on their way to the clipboard and back. Whatever is copied and pasted keeps its value. */
export class ColumnTransfer<T extends object> {
  constructor(readonly column: Column<T>) {}

  /** Values may go from one column to another as they are where this is the same. */
  kindOf(record?: T): string {
    const field = this.column.fieldOf(record);
    const { type, list, scale, precision } = field;
    const choices = choiceOptionsOf(field) && [
      this.column.model.table ?? this.column.model.Class.name,
      this.column.path,
    ];
    return JSON.stringify([type, !!list, scale, precision, choices]);
  }

  /** A cell's text, or where pasting that would give another value, a fuller one. */
  clipboardTextOf(record: T): string {
    const shown = this.column.textOf(record);
    const value = this.column.valueOf(record);
    if (this.column.isMasked) return shown;
    if (value === null || value === undefined || (typeof value === 'string' && !this.column.field.format))
      return shown;
    const givesValue = (text: string) => {
      try {
        return same(toJsonValue(this.#parseText(text, record, undefined)), toJsonValue(value));
      } catch {
        return false;
      }
    };
    return [shown, ...fullerTextsOf(value, this.column.locale)].find(givesValue) ?? shown;
  }

  /** Whether a cell has what is pasted already. One that reads the same keeps its value, with whatever the text leaves out. */
  holds({ text, exact }: Clipped, record?: T): boolean {
    if (this.column.isMasked && text === MASK) return true;
    if (!record) return false;
    if (exact?.kind === this.kindOf(record))
      return same(exact.value, toJsonValue(this.column.valueOf(record)));
    return text === this.clipboardTextOf(record);
  }

  /** Asks the lookup for a text that is to be pasted, unless that is known. */
  lookUp({ text, exact }: Clipped, record?: T): Promise<void> | undefined {
    if (!text.trim() || exact?.kind === this.kindOf(record)) return undefined;
    return this.column.choiceTexts.learn(this.column.field.list ? text.split(/\s*[;,]\s*/) : [text], record);
  }

  /** The value for a pasted cell, whose text may be a lookup's. Throws where it does not convert. */
  parse({ text, exact }: Clipped, record?: T): unknown {
    if (exact?.kind === this.kindOf(record)) return fromJsonValue(this.column.fieldOf(record), exact.value);
    return this.#parseText(text, record, record && this.column.valueOf(record));
  }

  #parseText(text: string, record: T | undefined, previous: unknown): unknown {
    const field = this.column.fieldOf(record);
    if (!field.list) return this.#parseItem(text, record, previous);
    const listed = text.startsWith('[') ? listIn(text) : undefined;
    if (listed) return listed.map((item) => fromJsonValue(field, checkValue(field, item)));
    // With a decimal comma, a comma parts two numbers only if a space follows it.
    const items = isText(field) ? text : text.replaceAll(', ', ';');
    const asText = { name: field.name, rules: [] };
    const texts = parseList(
      asText,
      items,
      isText(field) ? ';,' : ';',
      undefined,
      isText(field) ? previous : undefined,
    );
    return texts.map((item) => this.#parseItem(`${item}`, record, undefined));
  }

  #parseItem(text: string, record: T | undefined, previous: unknown): unknown {
    const field = this.column.fieldOf(record);
    const named = this.column.choiceTexts.valueNamed(text, record);
    if (named !== undefined) return parseValue({ ...field, parse: undefined }, named);
    if (text.trim() && this.column.choiceTexts.refuses(text)) refuse('isEnum');
    const isWord = (code: string, english: string) =>
      field.type === 'boolean' && !field.parse && text === say(code, english);
    if (isWord('yes', 'Yes') || isWord('no', 'No')) return isWord('yes', 'Yes');
    // Pasted text replaces the whole value, line ends included.
    if (text && isText(field) && !field.parse && !field.values) return text;
    return parseValue(field, text, this.column.locale, previous);
  }
}
