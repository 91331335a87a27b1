import { parseInBulk } from '../model/values/bulk-parse.js';
import type { Field, Model } from '../model/field.js';
import { matchNames } from '../model/convention/match-names.js';
import { parsePath } from '../model/paths.js';
import { flatFields } from '../model/declare/shape.js';
import { isNumeric, isText, parseList, parseValue } from '../model/values/value-types.js';
import { issueFromError, type Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { checkRecord } from '../validation/validate.js';
import { dateOrderOf, decimalMarkOf, type DateOrder, type DecimalMark } from './conventions.js';
import { restoreText } from './formulas.js';
import { respellDate, respellNumber } from './spellings.js';
import type { CsvTable } from './split.js';

/** How cells become values. */
export interface ConvertOptions {
  /** Default: each column decides. */
  dateOrder?: DateOrder;
  /** Default: each column decides. */
  decimalMark?: DecimalMark;
  /** Whether the model's rules are checked too. Default true. */
  validate?: boolean;
}

type Bag = Record<string, unknown>;

interface Reader {
  column: number;
  path: string;
  field: Field;
  parents: Field[];
  read(cell: string): unknown;
}

const ROWS_AT_ONCE = 500;

/** The properties that a column can fill. */
export function importable(model: Model): [path: string, field: Field][] {
  return flatFields(model)
    .filter(({ field }) => !field.computed && field.type !== 'file')
    .map(({ path, field }) => [path, field]);
}

/** For each header, the path that the naming convention gives it, or null. Headers that tie get `onTie`. */
export function matchHeaders(
  model: Model,
  headers: string[],
  onTie?: (headers: string[], paths: string[]) => void,
): (string | null)[] {
  const mapping: (string | null)[] = headers.map(() => null);
  const named = headers.map((header, at) => ({
    name: header.trim().replace(/ \(\d+\)$/, ''),
    label: header,
    at,
  }));
  matchNames(
    importable(model).map(([path, field]) => ({ path, field })),
    named,
    (targets, found) => {
      if (targets[1] || found[1])
        onTie?.(
          found.map(({ label }) => label),
          targets.map(({ path }) => path),
        );
      else mapping[found[0]!.at] = targets[0]!.path;
    },
  );
  return mapping;
}

/** Most cells are plain, so a cell is respelt only when it does not convert as it is. */
function readerOf(field: Field, locale?: string): Reader['read'] {
  if (field.list) {
    // writeCsv falls back on JSON for a list whose items have a separator in them.
    return (cell) =>
      /^\[".*"\]$/s.test(cell)
        ? (JSON.parse(cell) as string[]).map((item) => parseValue(field, item, locale))
        : parseList(field, restoreText(cell), ';\n', locale);
  }
  // A cell that is not blank goes straight to its value type, which is where parseValue would send it.
  const isDirect = !field.parse && !field.values;
  if (isText(field))
    return (cell) => (cell && isDirect ? restoreText(cell) : parseValue(field, restoreText(cell)));
  return (cell) => {
    try {
      return cell && isDirect ? parseInBulk(field, cell, locale) : parseValue(field, cell, locale);
    } catch (error) {
      if (/^(null|\\N|)$/i.test(cell.trim())) return null;
      const bare = restoreText(cell).replace(/^'/, '');
      const text = isNumeric(field)
        ? respellNumber(bare)
        : field.type!.startsWith('date')
          ? respellDate(bare, field.type === 'date')
          : bare;
      if (text === cell || !text) throw error;
      return parseValue(field, text, locale);
    }
  };
}

/** A reader for each mapped column. A column that could be read two ways gets an issue instead. */
function readersOf(
  table: CsvTable,
  model: Model,
  mapping: (string | null)[],
  options: ConvertOptions,
  issues: Issue[],
): Reader[] {
  const fields = new Map(importable(model));
  const columns = mapping.flatMap((path, column) => {
    if (path && !fields.has(path))
      throw new Error(`mapping: ${model.Class.name} has no property "${path}" that a column can fill.`);
    return path ? [{ column, path, field: fields.get(path)! }] : [];
  });
  const marks = columns.map(({ column, field }) =>
    isNumeric(field) && !field.parse ? decimalMarkOf(table.cells, column) : undefined,
  );
  const fileMarks = new Set(marks.flatMap((verdict) => verdict?.found ?? []));
  return columns.flatMap(({ column, path, field }, at): Reader[] => {
    const order =
      field.type?.startsWith('date') && !field.parse ? dateOrderOf(table.cells, column) : undefined;
    const { found, unclear } = marks[at] ?? order ?? {};
    // Between commas, 1.234 is what a program writes for a fraction.
    const isMachine =
      table.delimiter === ',' &&
      unclear?.includes('.') &&
      field.type !== 'integer' &&
      field.type !== 'bigint';
    const usual = order ? undefined : fileMarks.size === 1 ? [...fileMarks][0] : isMachine ? '.' : undefined;
    const choice = (order ? options.dateOrder : options.decimalMark) ?? found ?? usual;
    if (unclear && !choice) {
      const code = order ? 'dateOrder' : 'decimalMark';
      const english = order
        ? 'In the column "{label}", does the day or the month come first, as in {0}? Choose the date order (dateOrder).'
        : 'In the column "{label}", is the mark in {0} a decimal mark or a thousands separator? Choose the decimal mark (decimalMark).';
      issues.push({
        path,
        code,
        message: say(`${code}Unclear`, english, { label: table.columns[column], 0: unclear.trim() }),
      });
      return [];
    }
    const parents: Field[] = [];
    for (const step of parsePath(path).slice(0, -1))
      parents.push((parents.at(-1)?.model ?? model).fields.find(({ name }) => name === step)!);
    return [
      {
        column,
        path,
        field,
        parents,
        read: readerOf(field, choice && { dmy: 'en-GB', mdy: 'en-US', '.': 'en', ',': 'de' }[choice]),
      },
    ];
  });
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
  mapping: (string | null)[],
  options: ConvertOptions,
  pause: (done: number) => Promise<void>,
) {
  const issues: Issue[] = [];
  const readers = readersOf(table, model, mapping, options, issues);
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
        let owner: Bag | undefined = record;
        // A nested object is made only when there is something to put in it.
        for (const { name, model: inner } of parents)
          owner = owner && ((cell ? (owner[name] ??= new inner!.Class()) : owner[name]) as Bag | undefined);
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
    if (rows.push(record as T) % ROWS_AT_ONCE === 0) await pause(index / table.cells.length);
  }
  return { rows, issues };
}
