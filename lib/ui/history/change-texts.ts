import { labelOf } from '../../model/convention/labels.js';
import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import { fieldAt } from '../../model/declare/describe.js';
import type { Choice, Field, Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { parsePath, withoutIndexes } from '../../model/paths.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { formatValue } from '../../model/values/value-types.js';
import type { HistoryChange } from '../../store/history/versions.js';
import { generatedKey, isDetail } from '../../store/keys.js';
import { foreignKeyOf } from '../../store/relations.js';
import type { Store } from '../../store/store.js';
import { say } from '../../validation/messages.js';

/** In characters. A longer text is cut. */
const LONGEST = 300;
/** Of one property, in one request. Any others are shown as their keys. */
const MOST_LOOKED_UP = 100;

/** Words a record's changes for a person: labels for paths, and names for keys. */
export class ChangeTexts {
  /** By path without indexes. */
  readonly #choices = new Map<string, Choice[]>();
  /** The keys that were asked for and have no text yet. */
  readonly #unknown = new Map<string, Set<unknown>>();

  constructor(
    readonly model: Model,
    readonly locale: string | undefined,
  ) {}

  /** Whether a change is of something that no person typed, such as a new record's number. */
  isNoise({ path }: HistoryChange): boolean {
    return path === generatedKey(this.model)?.name;
  }

  /** `lines[2].quantity` gives "Lines 3 › Quantity". */
  label(path: string): string {
    const steps = parsePath(path);
    const parts = steps.map((step, at) =>
      typeof step === 'number'
        ? ` ${step + 1}`
        : ` › ${labelOf(fieldAt(this.model, steps.slice(0, at + 1))!)}`,
    );
    return parts.join('').slice(' › '.length);
  }

  value(path: string, value: unknown): string {
    const steps = parsePath(path);
    const owner = fieldAt(
      this.model,
      steps.slice(
        0,
        steps.findLastIndex((step) => typeof step === 'string'),
      ),
    );
    const text = this.#text(
      withoutIndexes(path),
      fieldAt(this.model, steps)!,
      value,
      owner?.model ?? this.model,
    );
    return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
  }

  /** Fetches the texts of the keys that `value` has met. Resolves to whether it should be asked again. */
  async lookUp(store: Pick<Store<object>, 'lookup'>): Promise<boolean> {
    const wanted = [...this.#unknown];
    this.#unknown.clear();
    for (const [path, keys] of wanted) {
      const values = [...keys].slice(0, MOST_LOOKED_UP);
      // The key is shown where the user may not read what it refers to.
      const found = await store.lookup?.(path, { values }).catch(() => undefined);
      this.#choices.set(path, [...(this.#choices.get(path) ?? []), ...(found?.choices ?? [])]);
    }
    return wanted.length > 0;
  }

  #text(path: string, field: Field, value: unknown, owner: Model): string {
    if (value === null || value === undefined) return '';
    if (Array.isArray(value) && field.list)
      return value.map((item) => this.#text(path, field, item, owner)).join(field.model ? '; ' : ', ');
    if (field.model && isRecord(value)) return this.#summary(path, field, value, owner);
    if (typeof value === 'boolean' && !field.format) return value ? say('yes', 'Yes') : say('no', 'No');
    const typed = value instanceof Date ? value : fromJsonValue(field, value);
    return this.#choiceText(path, field, value) ?? formatValue(field, typed, this.locale);
  }

  /** A row or a nested object by the values that a person gave it. */
  #summary(path: string, list: Field, row: Record<string, unknown>, owner: Model): string {
    const model = list.model!;
    const link = isDetail(list) ? foreignKeyOf(owner, list) : [];
    const shown = model.fields.filter(
      (field) =>
        field !== generatedKey(model) && !field.version && !field.stamp && !link.includes(field.name),
    );
    const texts = shown.map((field) => this.#text(`${path}.${field.name}`, field, row[field.name], model));
    return texts.filter(Boolean).join(', ');
  }

  #choiceText(path: string, field: Field, value: unknown): string | undefined {
    const options = choiceOptionsOf(field);
    if (!options || typeof options.from === 'function') return undefined;
    const choices =
      typeof options.from === 'string' ? this.#choices.get(path) : toChoices(options.from, options);
    const text = choices?.find((choice) => `${choice.value}` === `${value}`)?.text;
    if (text === undefined && typeof options.from === 'string') {
      const key = typeof value === 'bigint' ? `${value}` : value;
      this.#unknown.set(path, (this.#unknown.get(path) ?? new Set()).add(key));
    }
    return text;
  }
}
