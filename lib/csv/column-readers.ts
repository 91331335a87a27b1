import type { Field, Model, Property } from '../model/field.js';
import { parsePath } from '../model/paths.js';
import { isDate, isNumeric, valueTypeOf } from '../model/values/value-types.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { cellReaderOf, type CellReader } from './cell-reader.js';
import {
  dateOrderOf,
  decimalMarkOf,
  type DateOrder,
  type DecimalMark,
  type Verdict,
} from './column-formats.js';
import { importable, type Mapping } from './match-headers.js';
import type { CsvTable } from './split.js';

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

/** A reader for each mapped column. A column that could be read two ways gets an issue instead. */
export function columnReadersOf(
  table: CsvTable,
  model: Model,
  mapping: Mapping,
  options: FormatOptions,
): { readers: ColumnReader[]; issues: Issue[] } {
  const columns = mappedColumns(model, mapping);
  const numeric = columns.filter(({ field }) => isNumeric(field) && !field.parse);
  const marks = new Map(numeric.map(({ column }) => [column, decimalMarkOf(table.cells, column)]));
  const marksInFile = [...new Set([...marks.values()].flatMap(({ found }) => found ?? []))];

  const formatOf = ({ column, field }: MappedColumn): Verdict<DateOrder | DecimalMark> => {
    if (isDate(field) && !field.parse) {
      const { found, unclear } = dateOrderOf(table.cells, column);
      return { found: options.dateOrder ?? found, unclear };
    }
    const { found, unclear } = marks.get(column) ?? {};
    const ofOtherColumns = marksInFile.length === 1 ? marksInFile[0] : undefined;
    // Between commas, 1.234 is what a program writes for a fraction.
    const isFraction = table.delimiter === ',' && unclear?.includes('.') && !valueTypeOf(field).isWhole;
    return {
      found: options.decimalMark ?? found ?? ofOtherColumns ?? (isFraction ? '.' : undefined),
      unclear,
    };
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
      readers.push({ column, path, field, parents: parentsOf(model, path), read });
    }
  }
  return { readers, issues };
}
