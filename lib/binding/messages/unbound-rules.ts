import { modelOf } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { deeply, observe, read } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { whenAll, type Pending } from '../../validation/check-field.js';
import type { Issue } from '../../validation/issue.js';
import { checkRecord } from '../../validation/validate.js';
import type { BoundControl } from '../controls/bound-control.js';
import type { Container } from '../matching/container.js';
import type { ControlMap } from '../matching/control-map.js';
import { hasContainerPerRow } from '../matching/separate-rows.js';

/** A path within a row as a path of the record. A name that is quoted, as in `["no."]`, has no dot ahead of it. */
function pathThrough(row: Container, path: string): string {
  return path.startsWith('[') ? row.path + path : `${row.path}.${path}`;
}

/**
 * Runs the rules of the properties that have no control. The result for each row of a list on the page is kept
 * until that row changes, so a change elsewhere does not run its rules again.
 */
export class UnboundRules {
  readonly #controls: ControlMap;
  readonly #onRowChanged: () => void;
  /** The issues of each row, with paths from that row. */
  readonly #results = new Map<Container, Pending<Issue[]>>();
  readonly #stops = new Map<Container, () => void>();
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
    const own = this.#check(record, { ...model, fields }, this.#pathsWithControl);
    const rows = lists.flatMap((list) => read(list, 'children') as Container[]);
    return whenAll([own, ...rows.map((row) => this.#issuesOfRow(row))], ([issues, ...byRow]) => [
      ...issues!,
      ...byRow.flatMap((inRow, at) =>
        inRow.map((issue) => ({ ...issue, path: pathThrough(rows[at]!, issue.path) })),
      ),
    ]);
  }

  /** Forgets every result. */
  reset(): void {
    for (const stop of this.#stops.values()) stop();
    this.#stops.clear();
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

  #issuesOfRow(row: Container): Pending<Issue[]> {
    const checkRow = () => {
      const object = read(row, 'value') as object | undefined;
      const isChange = this.#results.has(row);
      const pathInRow = ({ path }: BoundControl) => path.slice(row.path.length).replace(/^\./, '');
      const editors = this.#controls.controlsWithin(row).filter(({ control }) => control.isEditor);
      this.#results.set(
        row,
        object ? this.#check(object, row.field!.model!, new Set(editors.map(pathInRow))) : [],
      );
      if (isChange) this.#onRowChanged();
    };
    if (!this.#stops.has(row)) this.#stops.set(row, watch(checkRow));
    return this.#results.get(row)!;
  }
}
