import { modelOf } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { deeply, observe, read } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { whenAll, type Pending } from '../../validation/check-field.js';
import type { Issue } from '../../validation/issue.js';
import { checkRecord } from '../../validation/validate.js';
import type { Container } from '../matching/container.js';
import type { ControlMap } from '../matching/control-map.js';
import { hasContainerPerRow } from '../matching/separate-rows.js';

/** A row's issues, with paths from that row, and what stops keeping them true. */
interface RowResult {
  issues?: Pending<Issue[]>;
  stop?: () => void;
}

/** Gives a row's issues their paths in the record. A quoted name, as in `["no."]`, has no dot ahead of it. */
function withPathsThrough(row: Container, found: Pending<Issue[]>): Pending<Issue[]> {
  const fullPath = (path: string) => (path.startsWith('[') ? row.path + path : `${row.path}.${path}`);
  return whenAll([found], ([issues]) => issues!.map((issue) => ({ ...issue, path: fullPath(issue.path) })));
}

/**
 * Runs the rules of the properties that have no control. The result for each row of a list on the page is kept
 * until that row changes, so a change elsewhere does not run its rules again.
 */
export class UnboundRules {
  readonly #controls: ControlMap;
  readonly #onRowChanged: () => void;
  readonly #results = new Map<Container, RowResult>();
  #pathsWithControl: Set<string> | undefined;

  constructor(controls: ControlMap, onRowChanged: () => void) {
    this.#controls = controls;
    this.#onRowChanged = onRowChanged;
  }

  /** The running watcher then follows all that the rules read, apart from the rows. */
  issues(): Pending<Issue[]> {
    const controls = this.#controls;
    const record = read(controls.record, 'value') as object;
    const model = untracked(() => modelOf(record));
    const lists = controls.record.children.filter((list) => this.#isCheckedByRow(list, model));
    const fields = model.fields.map((field) =>
      lists.some((list) => list.step === field.name) ? { ...field, model: undefined } : field,
    );
    this.#pathsWithControl ??= new Set(controls.editors().map(({ path }) => path));
    const results = [this.#check(record, { ...model, fields }, this.#pathsWithControl)];
    for (const list of lists) {
      for (const row of read(list, 'children') as Container[]) {
        const found = this.#resultOf(row).issues!;
        if (found instanceof Promise || found.length) results.push(withPathsThrough(row, found));
      }
    }
    return whenAll(results, (issues) => issues.flat());
  }

  /** Forgets every result. */
  reset(): void {
    for (const { stop } of this.#results.values()) stop!();
    this.#results.clear();
    this.#pathsWithControl = undefined;
  }

  /** A row that refers back to its record cannot be checked apart from it. */
  #isCheckedByRow(list: Container, { Class }: Model): boolean {
    if (!hasContainerPerRow(this.#controls, list)) return false;
    const { computed, model } = list.field!;
    return !computed && !model!.fields.some((field) => field.model?.Class === Class);
  }

  #check(object: object, model: Model, skipped: Set<string>): Pending<Issue[]> {
    return deeply(() => checkRecord(observe(object), model, this.#controls.options, skipped));
  }

  #resultOf(row: Container): RowResult {
    const known = this.#results.get(row);
    if (known) return known;
    const result: RowResult = {};
    result.stop = watch(() => {
      if (result.issues) this.#onRowChanged();
      result.issues = this.#checkRow(row);
    });
    this.#results.set(row, result);
    return result;
  }

  #checkRow(row: Container): Pending<Issue[]> {
    const object = read(row, 'value') as object | undefined;
    if (!object) return [];
    const editors = this.#controls.controlsWithin(row).filter(({ control }) => control.isEditor);
    const pathsInRow = editors.map(({ path }) => path.slice(row.path.length).replace(/^\./, ''));
    return this.#check(object, row.field!.model!, new Set(pathsInRow));
  }
}
