import type { Field, Model } from '../model/field.js';
import { issueFromError, type Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { checkRecord } from '../validation/validate.js';
import { columnReadersOf, type FormatOptions } from './column-readers.js';
import type { Mapping } from './match-headers.js';
import type { Pause } from './pace.js';
import type { CsvTable } from './split.js';

/** How cells become values. */
export interface ConvertOptions extends FormatOptions {
  /** Whether the model's rules are checked too. Default true. */
  validate?: boolean;
}

type Bag = Record<string, unknown>;

const ROWS_AT_ONCE = 500;

/** The object that a cell's value goes in. A nested one is made only when there is something to put in it. */
function ownerFor(cell: string, record: Bag, parents: Field[]): Bag | undefined {
  let owner: Bag | undefined = record;
  for (const { name, model } of parents) {
    if (cell) owner![name] ??= new model!.Class();
    owner = owner?.[name] as Bag | undefined;
  }
  return owner;
}

function hasRules(model: Model, seen = new Set<Model>()): boolean {
  return (
    !seen.has(model) &&
    [...model.fields, ...model.unbound].some(
      (field) => field.rules.length || (field.model && hasRules(field.model, seen.add(model))),
    )
  );
}

/** Makes a record of each row. A cell that does not convert leaves its property at the default, and is an issue. */
export async function convert<T extends object>(
  table: CsvTable,
  model: Model,
  mapping: Mapping,
  options: ConvertOptions,
  pause: Pause,
) {
  const { readers, issues } = columnReadersOf(table, model, mapping, options);
  const unread = issues.map(({ path }) => path);
  const validates = options.validate !== false && hasRules(model);
  const rows: T[] = [];
  const report = (index: number, issue: Issue, cell?: string) => {
    const message = say('inRow', 'Row {row}: {0}', { row: table.rowNumbers[index], 0: issue.message });
    issues.push({
      ...issue,
      path: `[${index}].${issue.path}`,
      message: cell ? `${message} ("${cell.slice(0, 60)}")` : message,
    });
  };
  for (let index = 0; index < table.cells.length; index++) {
    const cells = table.cells[index]!;
    const record = new model.Class() as Bag;
    let failed = unread;
    for (const { column, path, field, parents, read } of readers) {
      const cell = cells[column] ?? '';
      try {
        const owner = ownerFor(cell, record, parents);
        if (owner) owner[field.name] = read(cell);
      } catch (error) {
        failed = [...failed, path];
        report(index, issueFromError({ path, field }, error), cell);
      }
    }
    if (validates) {
      const found = checkRecord(record, model, {}, failed.length ? new Set(failed) : undefined);
      for (const issue of found instanceof Promise ? await found : found) report(index, issue);
    }
    rows.push(record as T);
    if (rows.length % ROWS_AT_ONCE === 0) await pause(index / table.cells.length);
  }
  return { rows, issues };
}
