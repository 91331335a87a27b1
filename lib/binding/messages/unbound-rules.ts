import { modelOf } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { deeply, observe, read } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { whenAll, type Pending } from '../../validation/check-field.js';
import { hasSchemas } from '../../validation/check-schema.js';
import type { Issue } from '../../validation/issue.js';
import { checkRecord } from '../../validation/validate.js';
import { Teardown } from '../dom.js';
import type { Container } from '../matching/container.js';
import type { ControlMap } from '../matching/control-map.js';
import { hasContainerPerRow } from '../matching/separate-rows.js';
import { rulesApplyIn } from './conditions.js';

/** Gives a row's issues their paths in the record. A quoted name, as in `["no."]`, has no dot ahead of it. */
function withPathsThrough(row: Container, found: Pending<Issue[]>): Pending<Issue[]> {
  const fullPath = (path: string) =>
    !path || path.startsWith('[') ? row.path + path : `${row.path}.${path}`;
  return whenAll([found], ([issues]) => issues!.map((issue) => ({ ...issue, path: fullPath(issue.path) })));
}

/**
 * Runs the rules of the properties that have no control, and the schemas of records. The result for each row of a list on the page is kept
 * until that row changes, so a change elsewhere does not run its rules again.
 */
export class UnboundRules {
  readonly #controls: ControlMap;
  readonly #onRowChanged: () => void;
  /** The rows that have issues or are waiting for a rule. The paths of the issues start at the row. */
  readonly #failing = new Map<Container, Pending<Issue[]>>();
  readonly #teardown = new Teardown();
  /** Worked out on the first run after a reset. */
  #plan: { listsCheckedByRow: Container[]; pathsWithControl: Set<string> } | undefined;

  constructor(controls: ControlMap, onRowChanged: () => void) {
    this.#controls = controls;
    this.#onRowChanged = onRowChanged;
    controls.onRowAdded = (row) => {
      if (this.#plan?.listsCheckedByRow.includes(row.parent!)) this.#followRow(row);
    };
  }

  /** The running watcher then follows all that the rules read, apart from the rows. */
  issues(): Pending<Issue[]> {
    const record = read(this.#controls.record, 'value') as object;
    const model = untracked(() => modelOf(record));
    this.#plan ??= untracked(() => this.#start(model));
    const { listsCheckedByRow: lists, pathsWithControl } = this.#plan;
    const fields = model.fields.map((field) =>
      lists.some((list) => list.step === field.name) ? { ...field, model: undefined } : field,
    );
    const own = this.#check(record, { ...model, fields }, pathsWithControl);
    const inOrder = (a: Container, b: Container) =>
      lists.indexOf(a.parent!) - lists.indexOf(b.parent!) || +a.step - +b.step;
    const rows = [...this.#failing.keys()].sort(inOrder);
    // A row that moves takes its issues to other paths.
    for (const row of rows) read(row, 'path');
    const inRows = rows.map((row) => withPathsThrough(row, this.#failing.get(row)!));
    return whenAll([own, ...inRows], (issues) => issues.flat());
  }

  /** Whether there is a schema, whose issues may be about properties that do have a control. */
  get hasSchemas(): boolean {
    return untracked(() => hasSchemas(modelOf(this.#controls.record.value!)));
  }

  /** Forgets every result. */
  reset(): void {
    this.#teardown.run();
    this.#failing.clear();
    this.#plan = undefined;
  }

  #start(model: Model) {
    const controls = this.#controls;
    const listsCheckedByRow = controls.record.children.filter((list) => this.#isCheckedByRow(list, model));
    for (const list of listsCheckedByRow) for (const row of list.children) this.#followRow(row);
    return { listsCheckedByRow, pathsWithControl: new Set(controls.editors().map(({ path }) => path)) };
  }

  /** A row that refers back to its record cannot be checked apart from it. */
  #isCheckedByRow(list: Container, { Class }: Model): boolean {
    if (!hasContainerPerRow(this.#controls, list)) return false;
    const { computed, model } = list.field!;
    return !computed && !model!.fields.some((field) => field.model?.Class === Class);
  }

  #check(object: object, model: Model, skipped: Set<string>): Pending<Issue[]> {
    const options = { ...this.#controls.options, keepsSchemaIssues: true };
    return deeply(() => checkRecord(observe(object), model, options, skipped));
  }

  #followRow(row: Container): void {
    const stop = watch(() => {
      const found = this.#checkRow(row);
      const wasFailing = this.#failing.delete(row);
      const isFailing = found instanceof Promise || found.length > 0;
      if (isFailing) this.#failing.set(row, found);
      if (this.#plan && (wasFailing || isFailing)) this.#onRowChanged();
    });
    this.#teardown.add(stop);
  }

  #checkRow(row: Container): Pending<Issue[]> {
    const object = read(row, 'value') as object | undefined;
    if (!object || !rulesApplyIn(row, this.#controls.options.groups)) return [];
    const editors = this.#controls.controlsWithin(row).filter(({ control }) => control.isEditor);
    const pathsInRow = editors.map(({ path }) => path.slice(row.path.length).replace(/^\./, ''));
    return this.#check(object, row.field!.model!, new Set(pathsInRow));
  }
}
