import type { Field, Model, Property } from '../model/field.js';
import { parsePath } from '../model/paths.js';
import { isDate, isNumeric, valueTypeOf } from '../model/values/value-types.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { cellReaderOf, type CellReader } from './cell-reader.js';
import {
  dateOrderTally,
  decimalMarkTally,
  type Tally,
  type DateOrder,
  type DecimalMark,
  type Verdict,
} from './column-formats.js';
import { importable, type Mapping } from './match-headers.js';
import type { Pause } from './pace.js';
import { hasCurrency } from './spellings.js';
import type { Table } from './table.js';

/** How a file writes its dates and numbers. */
export interface FormatOptions {
  /** Default: each column decides. */
  dateOrder?: DateOrder;
  /** Default: each column decides. */
  decimalMark?: DecimalMark;
}

interface MappedColumn extends Property {
  column: number;
}

/** Fills one property from one column. */
export interface ColumnReader extends MappedColumn {
  /** The nested objects on the way to the property. */
  parents: Field[];
  read: CellReader;
  /** For a cell in which a workbook holds a number. */
  readNumber: CellReader;
}

/** A language that writes in each format. */
const LOCALES = { dmy: 'en-GB', mdy: 'en-US', '.': 'en', ',': 'de' };
const QUESTIONS = {
  dateOrder:
    'In the column "{label}", does the day or the month come first, as in {0}? Choose the date order (dateOrder).',
  decimalMark:
    'In the column "{label}", is the mark in {0} a decimal mark or a thousands separator? Choose the decimal mark (decimalMark).',
};

function mappedColumns(model: Model, mapping: Mapping): MappedColumn[] {
  const fields = new Map(importable(model).map(({ path, field }) => [path, field]));
  return mapping.flatMap((path, column) => {
    if (!path) return [];
    const field = fields.get(path);
    if (!field)
      throw new Error(`mapping: ${model.Class.name} has no property "${path}" that a column can fill.`);
    return [{ column, path, field }];
  });
}

function parentsOf(model: Model, path: string): Field[] {
  const parents: Field[] = [];
  for (const step of parsePath(path).slice(0, -1)) {
    const owner = parents.at(-1)?.model ?? model;
    parents.push(owner.fields.find(({ name }) => name === step)!);
  }
  return parents;
}

/** Goes through the whole table to see how each column of dates or numbers is written. */
async function survey(table: Table, columns: MappedColumn[], options: FormatOptions, pause: Pause) {
  const tallies = columns.flatMap(({ column, field }) => {
    const isOpen = isDate(field) ? !options.dateOrder : isNumeric(field) && !options.decimalMark;
    if (!isOpen || field.parse) return [];
    const tally: Tally<DateOrder | DecimalMark> = isDate(field) ? dateOrderTally() : decimalMarkTally();
    return { column, isList: field.list, tally };
  });
  for (const { rows, done } of tallies.length ? table.parts() : []) {
    for (const { cells, numbers, issue } of rows) {
      // A damaged row's cells may be another column's.
      if (issue) continue;
      for (const { column, isList, tally } of tallies) {
        const cell = cells[column];
        if (!cell || numbers?.has(column)) continue;
        if (isList) for (const item of cell.split(/[;\n]/)) tally.add(item);
        else tally.add(cell);
      }
    }
    await pause(done);
  }
  return new Map(tallies.map(({ column, tally }) => [column, tally.verdict()]));
}

/** The decimal mark of `1.234` or `1,234`, where the kind of file shows that a program wrote it for a fraction. */
function markOfFraction(
  table: Table,
  field: Field,
  cell: string,
  isExport: boolean,
): DecimalMark | undefined {
  if (valueTypeOf(field).isWhole || (field.scale ?? 3) < 3 || hasCurrency(cell)) return undefined;
  if (table.delimiter === ';') return isExport && cell.includes(',') ? ',' : undefined;
  return (isExport || table.delimiter === ',') && cell.includes('.') ? '.' : undefined;
}

/** A reader for each mapped column. A column that could be read two ways gets an issue instead. */
export async function columnReadersOf(
  table: Table,
  model: Model,
  mapping: Mapping,
  options: FormatOptions,
  pause: Pause,
): Promise<{ readers: ColumnReader[]; issues: Issue[] }> {
  const columns = mappedColumns(model, mapping);
  const verdicts = await survey(table, columns, options, pause);
  const marksInFile = (['.', ','] as const).filter((mark) =>
    [...verdicts.values()].some(({ found }) => found === mark),
  );
  // `writeCsv` starts with a byte-order mark, and names each column exactly.
  const isExport =
    !!table.hasMark &&
    columns.every(({ column, path, field }) => [path, field.name].includes(table.columns[column]!));

  const formatOf = ({ column, field }: MappedColumn): Verdict<DateOrder | DecimalMark> => {
    const { found, unclear } = verdicts.get(column) ?? {};
    if (isDate(field)) return { found: options.dateOrder ?? found, unclear };
    const ofOtherColumns = marksInFile.length === 1 ? marksInFile[0] : undefined;
    const ofFile = unclear ? markOfFraction(table, field, unclear, isExport) : undefined;
    return { found: options.decimalMark ?? found ?? ofOtherColumns ?? ofFile, unclear };
  };

  const readers: ColumnReader[] = [];
  const issues: Issue[] = [];
  for (const mapped of columns) {
    const { column, path, field } = mapped;
    const { found, unclear } = formatOf(mapped);
    if (unclear && !found) {
      const code = isDate(field) ? 'dateOrder' : 'decimalMark';
      const message = say(`${code}Unclear`, QUESTIONS[code], {
        label: table.columns[column],
        0: unclear.trim(),
      });
      issues.push({ path, code, message });
    } else {
      const read = cellReaderOf(field, found && LOCALES[found]);
      readers.push({
        column,
        path,
        field,
        parents: parentsOf(model, path),
        read,
        readNumber: cellReaderOf(field),
      });
    }
  }
  return { readers, issues };
}
