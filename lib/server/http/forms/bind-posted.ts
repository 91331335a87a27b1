import { refuse } from '../../../model/values/conversion-error.js';
import type { Field, Model, Property } from '../../../model/field.js';
import { append } from '../../../model/list-map.js';
import { matchNames } from '../../../model/convention/match-names.js';
import { rowIndexes, type Unwrapped } from '../../../model/convention/row-indexes.js';
import { isWithin, joinPath, withoutIndexes } from '../../../model/paths.js';
import { generatedKey } from '../../../store/keys.js';
import { rowsOf, type Plain } from '../../../store/snapshot.js';
import { issueFromError, type Issue } from '../../../validation/issue.js';
import type { Messages } from '../../../validation/messages.js';
import { weightOf, within, type Limits } from '../limits.js';
import type { Posted } from './parse-form.js';
import { postedValue } from './posted-value.js';

/** Matching a row's names costs several times what reading it from JSON does. */
const POSTED_ROW_WEIGHT = 5;

/** A hidden twin says "0" even in a row that nobody touched. */
function isBlank(field: Field, value: string | File): boolean {
  if (typeof value !== 'string') return !value.name;
  return !value || (field.type === 'boolean' && (value === '0' || value === 'false'));
}

interface Options {
  only?: string[];
  locale?: string;
  messages?: Messages;
}

/** Writes posted fields into a record, by the convention. Its issues are of text that did not convert. */
export class PostBinder {
  readonly issues: Issue[] = [];
  /** By the path in the record, which has no gaps where the post's row numbers may. */
  readonly typed: Record<string, string | string[]> = {};
  /** By the path as posted: the values, or null where several names tie; and for lists, their rows' numbers. */
  readonly #given = new Map<string, (string | File)[] | null>();
  readonly #rows = new Map<string, number[]>();
  /** The paths of the rows and nested objects in which something was typed. A blank row is no record. */
  readonly #filled = new Set<string>();
  readonly #unwrapped: Unwrapped = new Map();
  #rowCount = 0;

  constructor(
    model: Model,
    posted: Posted,
    readonly limits: Limits,
    readonly options: Options = {},
  ) {
    const names = [...posted.keys()].filter(
      (name) => name[0] !== '_' || model.fields.some((field) => field.name === name),
    );
    const controls = names.map((name) => ({ name }));
    matchNames(this.#targetsOf(model, '', names, []), controls, (targets, found) => {
      const isTie = targets.length > 1 || found.length > 1;
      const values = isTie ? null : posted.get(found[0]!.name)!;
      for (const { path } of targets) this.#given.set(path, values);
      const { path, field } = targets[0]!;
      if (values?.every((value) => isBlank(field, value))) return;
      for (const { index } of path.matchAll(/[.[]/g)) this.#filled.add(path.slice(0, index));
    });
  }

  /** `from` is the object's path in the post, and `to` in the record. */
  bind(model: Model, owner: Plain, from = '', to = ''): void {
    for (const field of model.fields) {
      const { name, model: inner } = field;
      const source = joinPath(from, name);
      const path = joinPath(to, name);
      const bare = withoutIndexes(path);
      const isWanted =
        this.options.only?.some((allowed) => isWithin(bare, allowed) || isWithin(allowed, bare)) ?? true;
      if (!isWanted || field.computed || field.readOnly || field === generatedKey(model)) continue;
      if (!inner) this.#bindValue(field, owner, source, path);
      else if (field.list) this.#bindRows(inner, owner, name, source, path);
      else if (owner[name] || this.#filled.has(source)) {
        owner[name] ??= new inner.Class();
        this.bind(inner, owner[name] as Plain, source, path);
      }
    }
  }

  #targetsOf(model: Model, parent: string, names: string[], above: Model[]): Property[] {
    return model.fields.flatMap((field): Property[] => {
      const path = joinPath(parent, field.name);
      if (!field.list && !field.model) return [{ path, field }];
      if (!field.list)
        return above.includes(field.model!)
          ? []
          : this.#targetsOf(field.model!, path, names, [...above, model]);
      const byRow = new Map<number, string[]>();
      rowIndexes(path, names, this.#unwrapped).forEach((index, at) => {
        if (index === undefined) return;
        within(this.limits, 'listLength', index + 1, `The list ${path}`);
        append(byRow, index, names[at]!);
      });
      this.#rowCount += byRow.size * (field.model ? POSTED_ROW_WEIGHT * weightOf(field.model) : 1);
      within(this.limits, 'rows', this.#rowCount, 'The number of rows');
      this.#rows.set(
        path,
        [...byRow.keys()].sort((a, b) => a - b),
      );
      const rows = [...byRow].flatMap(([index, own]) =>
        field.model
          ? this.#targetsOf(field.model, joinPath(path, index), own, above)
          : [{ path: joinPath(path, index), field }],
      );
      return field.model || rows.length ? rows : [{ path, field }];
    });
  }

  #bindValue(field: Field, owner: Plain, source: string, path: string): void {
    const numbered = this.#rows
      .get(source)
      ?.flatMap((index) => this.#given.get(joinPath(source, index)) ?? []);
    const given = numbered?.length ? numbered : this.#given.get(source);
    // A browser posts nothing for an unticked box, nor for a list with nothing chosen.
    if (
      given === undefined &&
      !field.list &&
      (field.type !== 'boolean' || (owner[field.name] ?? null) === null)
    )
      return;
    const texts = given?.flatMap((item) => (typeof item === 'string' ? [item.replace(/\r\n?/g, '\n')] : []));
    if (texts) this.typed[path] = field.list || texts.length > 1 ? texts : (texts[0] ?? '');
    try {
      owner[field.name] =
        given === null
          ? refuse('invalid')
          : postedValue(field, given ?? [], this.options.locale, owner[field.name]);
    } catch (error) {
      this.issues.push(issueFromError({ path, field, messages: this.options.messages }, error));
    }
  }

  /** The posted rows become the list. Each finds the row that is there by its posted key, or else by its number. */
  #bindRows(model: Model, owner: Plain, name: string, source: string, path: string): void {
    const indexes = this.#rows.get(source) ?? [];
    const old = rowsOf(owner[name]);
    const keyAt = (index: number) =>
      model.keys.map((key) => this.#given.get(joinPath(joinPath(source, index), key.name))?.[0]);
    const hasKeys = model.keys.length > 0 && indexes.some((index) => !keyAt(index).includes(undefined));
    const byKey = new Map(
      old.map((row) => [JSON.stringify(model.keys.map((key) => `${row[key.name]}`)), row]),
    );
    const rows = new Set<Plain>();
    for (const index of indexes) {
      const known = hasKeys ? byKey.get(JSON.stringify(keyAt(index))) : old[index];
      if (!known && !this.#filled.has(joinPath(source, index))) continue;
      const row = known && !rows.has(known) ? known : (new model.Class() as Plain);
      this.bind(model, row, joinPath(source, index), joinPath(path, rows.size));
      rows.add(row);
    }
    if (indexes.length || this.options.only) owner[name] = [...rows];
  }
}
