import { choiceOptionsOf } from '../../model/declare/choices.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { read } from '../../model/observe/observe.js';
import { isText, parseValue } from '../../model/values/value-types.js';
import { scalarsOf } from '../../store/query.js';
import type { Operators } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import type { Column } from './column.js';
import type { PinnedRow } from './options.js';

/** A comparison's sign, if there is one, and the value after it. */
const COMPARISON = /^\s*(<>|[<>]?=?)\s*(.*)/;
const SIGNS: Record<string, keyof Operators> = {
  '': 'eq',
  '=': 'eq',
  '<>': 'ne',
  '>': 'gt',
  '>=': 'gte',
  '<': 'lt',
  '<=': 'lte',
};

/** A choice may be named by its text or by its value. */
function operandFor<T extends object>({ field, choiceTexts, locale }: Column<T>, text: string): unknown {
  const named = choiceTexts.valueNamed(text, undefined);
  return named === undefined ? parseValue(field, text, locale) : parseValue(field, named);
}

/** A pinned row in which text filters by what it contains, and other values by `5`, `>5` or `<=5`. */
export function filterRow<T extends object>(columns: () => Column<T>[]): PinnedRow {
  const cell: PinnedRow['cell'] = (path) => {
    const column = columns().find((each) => each.path === path)!;
    const parse = (text: string) => {
      if (isText(column.field) && !choiceOptionsOf(column.field)) return { text, contains: text };
      const [, sign = '', rest] = COMPARISON.exec(text)!;
      return { text, [SIGNS[sign]!]: toJsonValue(operandFor(column, rest!)) };
    };
    return (
      scalarsOf(column.model).some(([queryable]) => queryable === path) && {
        type: 'string',
        control: 'search',
        parse,
        format: ({ text }: { text: string }) => text,
      }
    );
  };
  return { record: {}, label: say('filter', 'Filter'), cell };
}

/** The conditions that a filter row holds. A watcher that asks follows them. */
export function conditionsOf<T extends object>(
  { record }: PinnedRow,
  columns: Column<T>[],
): Record<string, Operators> {
  const entries = columns.flatMap(({ path }) => {
    const operators = Object.entries(read(record, path) ?? {}).filter(
      ([name, value]) => name !== 'text' && value !== null,
    );
    return operators.length ? [[path, Object.fromEntries(operators)]] : [];
  });
  return Object.fromEntries(entries) as Record<string, Operators>;
}
