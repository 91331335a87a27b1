import { labelOf } from '../model/convention/labels.js';
import type { Field, Model } from '../model/field.js';
import { issueFromError, type Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { SpreadsheetFault } from './cell-reader.js';
import type { ColumnReader, FormatOptions } from './column-readers.js';
import type { TableRow } from './table.js';

/** How cells become values. */
export interface ConvertOptions extends FormatOptions {
  /** Whether the model's rules are checked too. Default true. */
  validate?: boolean;
}

type Bag = Record<string, unknown>;

/** The object that a cell's value goes in. A nested one is made only when there is something to put in it. */
function ownerFor(cell: string, record: Bag, parents: Field[]): Bag | undefined {
  let owner: Bag | undefined = record;
  for (const { name, model } of parents) {
    if (cell) owner![name] ??= new model!.Class();
    owner = owner?.[name] as Bag | undefined;
  }
  return owner;
}

export function hasRules(model: Model, seen = new Set<Model>()): boolean {
  return (
    !seen.has(model) &&
    (!!model.schema ||
      [...model.fields, ...model.unbound].some(
        (field) => field.rules.length || (field.model && hasRules(field.model, seen.add(model))),
      ))
  );
}

/** An issue whose message names its row, and quotes the cell where one is given. */
export function inRow(issue: Issue, row: number, cell?: string): Issue {
  const message = say('inRow', 'Row {row}: {0}', { row, 0: issue.message });
  return { ...issue, message: cell ? `${message} ("${cell.slice(0, 60)}")` : message };
}

/** Fills a record from a row. A cell that does not convert leaves its property as it is, and gives an issue. */
export function fillRecord(
  record: object,
  { cells, numbers, number }: TableRow,
  readers: ColumnReader[],
): Issue[] {
  const issues: Issue[] = [];
  for (const { column, path, field, parents, read, readNumber } of readers) {
    const cell = cells[column] ?? '';
    try {
      const owner = ownerFor(cell, record as Bag, parents);
      if (owner) owner[field.name] = numbers?.has(column) ? readNumber(cell) : read(cell);
    } catch (error) {
      const issue =
        error instanceof SpreadsheetFault
          ? { path, code: error.code, message: error.messageFor(labelOf(field)) }
          : issueFromError({ path, field }, error);
      issues.push(inRow(issue, number, cell));
    }
  }
  return issues;
}
