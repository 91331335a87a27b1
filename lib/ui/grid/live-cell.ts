import { readPath } from '../../model/paths.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { formatValue } from '../../model/values/value-types.js';
import { markOf, WHOLE } from '../../records/live/marks.js';
import type { Column } from './column.js';

/** What someone else has done to a cell, and the sentence for it, if it has one. A watcher can follow it. */
export function liveMarkAt<T extends object>(column: Column<T>, record: T): { kind?: string; text?: string } {
  const { steps, field, locale, choiceTexts } = column;
  const mark = markOf(readPath(record, steps.slice(0, -1)), `${steps.at(-1)}`) ?? markOf(record, WHOLE);
  const spell = (value: unknown) =>
    choiceTexts.textOf(`${value}`, record) ?? formatValue(field, fromJsonValue(field, value), locale);
  return { kind: mark?.kind, text: mark?.text?.(spell) };
}
