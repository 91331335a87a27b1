import type { BindingOptions } from '../../binding/options.js';
import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import { fieldAt, typeOfValue } from '../../model/declare/describe.js';
import type { Choice, Field, Model } from '../../model/field.js';
import { labelOf } from '../../model/convention/labels.js';
import { observe } from '../../model/observe/observe.js';
import { joinPath, parsePath, readPath, type Step } from '../../model/paths.js';
import { flatFields } from '../../model/declare/shape.js';
import { formatValue, isNumeric, parseList, parseValue } from '../../model/values/value-types.js';
import { generatedKey } from '../../store/keys.js';
import { say } from '../../validation/messages.js';
import type { ColumnOptions } from './options.js';

const WIDTHS: Record<string, number> = {
  boolean: 90,
  integer: 100,
  number: 110,
  decimal: 120,
  date: 120,
  time: 100,
  datetime: 180,
  text: 220,
};

/** A grid's column: its field, its place, and its values as text. */
export class Column<T extends object> {
  readonly steps: Step[];
  readonly field: Field;
  readonly label: string;
  readonly isNumeric: boolean;
  /** The width that it asks for, and whether it may take more. */
  wanted: number;
  isFlexible: boolean;
  left = 0;
  width = 0;
  /** A lookup's texts by value, as far as they have come. */
  readonly #texts = new Map<string, string>();
  readonly #asked = new Set<string>();
  readonly #state = observe({ answers: 0, isWhole: undefined as boolean | undefined });
  readonly #isFixed: boolean;

  constructor(
    readonly model: Model,
    readonly options: ColumnOptions<T>,
    readonly locale: string | undefined,
    readonly lookup: BindingOptions['lookup'],
  ) {
    const { path, width, label, parse, format, options: choices } = options;
    // A key that is known only at run time may have a dot in it.
    this.steps = model.fields.some(({ name }) => name === path) ? [path] : parsePath(path);
    const declared = fieldAt(model, this.steps);
    if (!declared && model.isDeclared && !(`${this.steps[0]}` in model.Class.prototype))
      throw new Error(`columns: ${model.Class.name} has no property "${path}".`);
    const own = Object.entries({ label, parse, format, options: choices }).filter(([, value]) => value);
    const field = (this.field = {
      ...(declared ?? { name: `${this.steps.at(-1)}`, rules: [], computed: model.isDeclared }),
      ...Object.fromEntries(own),
    } as Field);
    this.label = labelOf(field);
    this.isNumeric = isNumeric(field) && !choiceOptionsOf(field);
    this.wanted =
      width ??
      Math.max(
        (!choiceOptionsOf(field) && WIDTHS[field.type!]) || 150,
        Math.min(this.label.length * 8 + 40, 220),
      );
    this.isFlexible = !width;
    this.#isFixed = !!(
      field.readOnly ||
      field.computed ||
      field.version ||
      field.type === 'file' ||
      (declared && declared === generatedKey(model))
    );
  }

  get path(): string {
    return this.steps.reduce<string>(joinPath, '');
  }

  isReadOnly(record?: T): boolean {
    const { readOnly } = this.options;
    return this.#isFixed || (typeof readOnly === 'function' ? !!record && readOnly(record) : !!readOnly);
  }

  /** Rows with no class need not agree on a column's type, so there each cell keeps its own. */
  fieldOf(record?: T): Field {
    const type = !this.model.isDeclared && record && typeOfValue(this.valueOf(record));
    return type ? { ...this.field, type } : this.field;
  }

  valueOf(record: T): unknown {
    return readPath(record, this.steps);
  }

  /** A cell's text. A reference shows its lookup's text, once that has come. */
  textOf(record: T): string {
    const value = this.valueOf(record);
    const one = (item: unknown) => {
      if (typeof item === 'boolean' && !this.field.format) return item ? say('yes', 'Yes') : say('no', 'No');
      return (
        (!this.field.format && item !== null && item !== undefined && this.#choiceText(`${item}`, record)) ||
        formatValue(this.field, item, this.locale)
      );
    };
    return this.field.list && Array.isArray(value) ? value.map(one).join(', ') : one(value);
  }

  /** The value for pasted text, which may be a lookup's text. Throws where it does not convert. */
  parse(text: string, record?: T): unknown {
    const named = [
      ...this.#choices(record),
      ...[...this.#texts].map(([value, name]) => ({ value, text: name })),
    ].filter((choice) => choice.text === text);
    const isNamed = new Set(named.map(({ value }) => `${value}`)).size === 1;
    const [field, previous] = [this.fieldOf(record), record && this.valueOf(record)];
    if (field.list) return parseList(field, text, ';,', this.locale, previous);
    return isNamed ? parseValue(field, `${named[0]!.value}`) : parseValue(field, text, this.locale, previous);
  }

  #choices(record?: T): Choice[] {
    const options = choiceOptionsOf(this.field);
    const list =
      typeof options?.from === 'function'
        ? record && !this.#asked.has('') && options.from(record)
        : options?.from;
    if (list instanceof Promise)
      this.#learn('', () => list.then((answer) => ({ choices: toChoices(answer, options) })));
    return list && typeof list === 'object' && !(list instanceof Promise) ? toChoices(list, options) : [];
  }

  #choiceText(value: string, record: T): string | undefined {
    const options = choiceOptionsOf(this.field);
    if (!options) return undefined;
    void this.#state.answers;
    if (typeof options.from === 'string' && this.lookup && !this.#texts.has(value)) {
      const parent = options.dependsOn && readPath(record, [...this.steps.slice(0, -1), options.dependsOn]);
      // The first answer mostly has them all. Only what it lacks is asked for one by one.
      const query = this.#state.isWhole === false ? { value, parent, search: value } : { parent };
      this.#learn(JSON.stringify(query), () => this.lookup!(this.path, query));
    }
    return (
      this.#texts.get(value) ?? this.#choices(record).find((choice) => `${choice.value}` === value)?.text
    );
  }

  /** A lookup that fails leaves the keys showing, which is still the truth. */
  #learn(question: string, ask: () => Promise<{ choices: Choice[]; more?: boolean }>): void {
    if (this.#asked.has(question)) return;
    this.#asked.add(question);
    ask().then(({ choices, more }) => {
      for (const { value, text } of choices) this.#texts.set(`${value}`, text);
      if (more) this.#state.isWhole = false;
      this.#state.answers++;
    }, console.error);
  }
}

/** The columns that were asked for, or else one for each property. */
export function columnOptionsOf<T>(model: Model, chosen?: (string | ColumnOptions<T>)[]): ColumnOptions<T>[] {
  const all = chosen ?? flatFields(model).flatMap(({ path, field }) => (field.version ? [] : [path]));
  return all.map((column) => (typeof column === 'string' ? ({ path: column } as ColumnOptions<T>) : column));
}

/** Gives each column its place. Returns the width of them all. */
export function placeColumns<T extends object>(columns: Column<T>[], available: number): number {
  const sum = (some: Column<T>[]) => some.reduce((total, { wanted }) => total + wanted, 0);
  const [spare, flexible] = [
    Math.max(available - sum(columns), 0),
    sum(columns.filter(({ isFlexible }) => isFlexible)),
  ];
  let left = 0;
  for (const column of columns) {
    column.left = left;
    left += column.width =
      column.wanted + (column.isFlexible ? Math.floor((spare * column.wanted) / flexible) : 0);
  }
  return left;
}
