import type { BindingOptions } from '../../binding/options.js';
import { choiceOptionsOf } from '../../model/declare/choices.js';
import { fieldAt, typeOfValue } from '../../model/declare/describe.js';
import type { Field, Model } from '../../model/field.js';
import { labelOf } from '../../model/convention/labels.js';
import { joinPath, parsePath, readPath, type Step } from '../../model/paths.js';
import { flatFields } from '../../model/declare/shape.js';
import { formatForReading } from '../../model/values/grouping.js';
import { formatValue, isNumeric, valueTypeOf } from '../../model/values/value-types.js';
import { generatedKey } from '../../store/keys.js';
import { scalarsOf } from '../../store/query.js';
import { say } from '../../validation/messages.js';
import { controlKindOf } from '../control-markup.js';
import { ChoiceTexts } from './choice-texts.js';
import type { ColumnOptions } from './options.js';

/** The same for every value, so that it tells nothing of the length. */
export const MASK = '••••••••';
const USUAL_WIDTH = 150;
const WIDEST_FOR_A_LABEL = 220;

/** Wide enough for the field's values, and for its label at about 8 pixels a letter. */
function widthFor(field: Field, label: string): number {
  const ofType = choiceOptionsOf(field) ? undefined : valueTypeOf(field).width;
  return Math.max(ofType ?? USUAL_WIDTH, Math.min(label.length * 8 + 40, WIDEST_FOR_A_LABEL));
}

const scalarPaths = new WeakMap<Field[], Set<string>>();

function isScalar(model: Model, path: string): boolean {
  if (!scalarPaths.has(model.fields))
    scalarPaths.set(model.fields, new Set(scalarsOf(model).map(([each]) => each)));
  return scalarPaths.get(model.fields)!.has(path);
}

/** A grid's column: its field, its place, and its values as text. */
export class Column<T extends object> {
  readonly steps: Step[];
  readonly path: string;
  readonly field: Field;
  readonly label: string;
  readonly isNumeric: boolean;
  /** Whether its values are hidden, as a password's are in a form. */
  readonly isMasked: boolean;
  /** Whether it is a single stored value, which a query can name. */
  readonly canBeQueried: boolean;
  /** The least width, where none is given. */
  readonly usualWidth: number;
  isFrozen = false;
  left = 0;
  width = 0;
  readonly choiceTexts: ChoiceTexts;
  readonly #isNeverEdited: boolean;

  constructor(
    readonly model: Model,
    readonly options: ColumnOptions<T>,
    readonly locale: string | undefined,
    readonly lookup: BindingOptions['lookup'],
  ) {
    const { path, editor, label, parse, format, options: choices } = options;
    // A key that is known only at run time may have a dot in it.
    this.steps = model.fields.some(({ name }) => name === path) ? [path] : parsePath(path);
    this.path = this.steps.reduce<string>(joinPath, '');
    const declared = fieldAt(model, this.steps);
    if (!declared && model.isDeclared && !(`${this.steps[0]}` in model.Class.prototype))
      throw new Error(`columns: ${model.Class.name} has no property "${path}".`);
    const own = Object.entries({ label, parse, format, options: choices }).filter(([, value]) => value);
    const field = {
      ...(declared ?? { name: `${this.steps.at(-1)}`, rules: [], computed: model.isDeclared }),
      ...Object.fromEntries(own),
    } as Field;
    this.field = field;
    this.choiceTexts = new ChoiceTexts(field, this.steps, lookup);
    this.label = labelOf(field);
    this.isNumeric = isNumeric(field) && !choiceOptionsOf(field);
    this.usualWidth = widthFor(field, this.label);
    this.isMasked = (editor ?? controlKindOf(field)) === 'password' && !field.format;
    this.canBeQueried = !this.isMasked && isScalar(model, this.path);
    this.#isNeverEdited = !!(
      field.readOnly ||
      field.computed ||
      field.version ||
      valueTypeOf(field).control === 'file' ||
      (declared && declared === generatedKey(model))
    );
  }

  get canBeTotalled(): boolean {
    return this.isNumeric && this.canBeQueried;
  }

  isReadOnly(record?: T): boolean {
    const { readOnly } = this.options;
    return (
      this.#isNeverEdited || (typeof readOnly === 'function' ? !!record && readOnly(record) : !!readOnly)
    );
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
    if (this.isMasked) return (value ?? '') === '' ? '' : MASK;
    if (!this.field.list || !Array.isArray(value)) return this.#itemText(value, record);
    return value.map((item) => this.#itemText(item, record)).join(', ');
  }

  /** What a cell shows. Numbers that cannot be edited are grouped, but are copied and searched without that. */
  shownTextOf(record: T): string {
    const isGrouped = this.isNumeric && !this.isMasked && !this.field.list && this.isReadOnly();
    return isGrouped ? formatForReading(this.field, this.valueOf(record), this.locale) : this.textOf(record);
  }

  /** Fetches the lookup's texts for some records. Undefined where there is nothing to wait for. */
  learnTextsOf(records: () => T[]): Promise<void> | undefined {
    if (!choiceOptionsOf(this.field) || this.field.values) return undefined;
    for (const record of records()) this.textOf(record);
    return this.choiceTexts.answering;
  }

  #itemText(item: unknown, record: T): string {
    if (item === null || item === undefined || this.field.format)
      return formatValue(this.field, item, this.locale);
    if (typeof item === 'boolean') return item ? say('yes', 'Yes') : say('no', 'No');
    return this.choiceTexts.textOf(`${item}`, record) || formatValue(this.field, item, this.locale);
  }
}

/** The columns that were asked for, or else one for each property. */
export function columnOptionsOf<T>(model: Model, chosen?: (string | ColumnOptions<T>)[]): ColumnOptions<T>[] {
  const all = chosen ?? flatFields(model).flatMap(({ path, field }) => (field.version ? [] : [path]));
  return all.map((column) => (typeof column === 'string' ? ({ path: column } as ColumnOptions<T>) : column));
}
