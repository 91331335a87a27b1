import type { ColumnReader } from '../../csv/column-readers.js';
import { fillRecord, inRow } from '../../csv/convert.js';
import type { TableRow } from '../../csv/table.js';
import type { Model } from '../../model/field.js';
import { getterOf } from '../../model/paths.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { generatedKey } from '../../store/keys.js';
import { same } from '../../store/snapshot.js';
import type { Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';

/** A file cannot tell null from empty text or an empty list. */
function comparable(value: unknown): unknown {
  if (Array.isArray(value)) return value.length ? value.map(toJsonValue) : '';
  return toJsonValue(value) ?? '';
}

/** Makes new records of rows, and writes rows onto stored ones. */
export class RowRecords<T extends object> {
  readonly #readers: (ColumnReader & { get(record: object): unknown })[];

  constructor(
    readonly model: Model,
    readers: ColumnReader[],
    readonly keepsKeys: boolean,
  ) {
    this.#readers = readers.map((reader) => ({ ...reader, get: getterOf(reader.path) }));
  }

  /** Whether the file has keys that its new rows will not get. */
  get dropsKeys(): boolean {
    return !this.keepsKeys && this.#readers.some(({ field }) => field === generatedKey(this.model));
  }

  read(row: TableRow): { record: T; issues: Issue[] } {
    const record = new this.model.Class() as T;
    const issues = fillRecord(record, row, this.#readers);
    return { record, issues: row.issue ? [row.issue, ...issues] : issues };
  }

  /** The store numbers new records itself, unless the person wants the file's keys. */
  asNew(record: T): T {
    const name = !this.keepsKeys && generatedKey(this.model)?.name;
    return name
      ? Object.assign(record, { [name]: (new this.model.Class() as Record<string, unknown>)[name] })
      : record;
  }

  /** Writes the cells that differ onto a stored record. Properties that the file has no column for stay. */
  update(stored: T, record: T, row: TableRow): { isChanged: boolean; issues: Issue[] } {
    const differing = this.#readers.filter(
      ({ get }) => !same(comparable(get(stored)), comparable(get(record))),
    );
    const writable = differing.filter(({ field }) => !field.key && !field.readOnly && !field.version);
    const isStale = differing.some(({ field, column }) => field.version && row.cells[column]);
    if (writable.length && isStale) {
      const message = say('staleRow', 'The stored record has been changed since this file was exported.');
      return { isChanged: true, issues: [inRow({ path: '', code: 'conflict', message }, row.number)] };
    }
    return { isChanged: writable.length > 0, issues: fillRecord(stored, row, writable) };
  }
}
