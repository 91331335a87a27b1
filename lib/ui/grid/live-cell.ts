import { readPath } from '../../model/paths.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { formatValue } from '../../model/values/value-types.js';
import { markOf, WHOLE } from '../../records/live/marks.js';
import { deletedText, markText } from '../../records/live/showing/mark-text.js';
import type { Column } from './column.js';

/** What someone else has done to a cell, and the sentence for it, if it has one. A watcher can follow it. */
export function liveMarkAt<T extends object>(column: Column<T>, record: T): { kind?: string; text?: string } {
  if (markOf(record, WHOLE)?.kind === 'removed') return { kind: 'removed', text: deletedText() };
  const { steps, field, locale, choiceTexts } = column;
  const mark = markOf(readPath(record, steps.slice(0, -1)), `${steps.at(-1)}`);
  const spell = (value: unknown) => {
    if (field.model || typeof value === 'object') return undefined;
    return choiceTexts.textOf(`${value}`, record) ?? formatValue(field, fromJsonValue(field, value), locale);
  };
  return { kind: mark?.kind, text: mark && markText(mark, spell) };
}
