import { labelOf, wordsOf } from '../model/convention/labels.js';
import { choiceOptionsOf } from '../model/declare/choices.js';
import { flatFields } from '../model/declare/shape.js';
import type { Field, Property } from '../model/field.js';
import { formatValue, isNumeric } from '../model/values/value-types.js';
import type { ColumnOptions, GridOptions } from '../ui/index.js';
import { confirmDelete } from './confirm-delete.js';
import type { OpenTable, Row, Tables } from './tables.js';

/** In pixels. */
const LETTER = 7.4;
const PADDING = 24;
const SORT_SIGN = 14;
const NARROWEST = 72;
const WIDEST = 280;
/** In letters. */
const USUAL_TEXT = 22;
const ROOM_FOR_A_TOTAL = 8;
const LENGTH_BY_TYPE: Record<string, number> = { date: 10, datetime: 18, localdatetime: 18, boolean: 3 };
/** The words for what it makes sense to add up. A person can total any other number too. */
const ADDS_UP = /^(total|subtotal|amount|quantity|qty|freight|balance|hours|sales|paid)$/;

function addsUp(field: Field): boolean {
  return (
    isNumeric(field) &&
    !field.key &&
    !choiceOptionsOf(field) &&
    wordsOf(field.name).some((word) => ADDS_UP.test(word))
  );
}

function widthOf({ path, field }: Property, { columns }: OpenTable): number {
  const sampled = columns[path]?.length || (isNumeric(field) ? 0 : USUAL_TEXT / 2);
  const isLookedUp = field.options !== undefined;
  const letters = isLookedUp
    ? USUAL_TEXT
    : (LENGTH_BY_TYPE[columns[path]?.holdsDays ? 'date' : field.type!] ?? sampled) +
      (addsUp(field) ? ROOM_FOR_A_TOTAL : 0);
  const width = Math.max(letters * LETTER, labelOf(field).length * LETTER + SORT_SIGN) + PADDING;
  return Math.round(Math.min(Math.max(width, NARROWEST), WIDEST));
}

/** Leaves out midnight. A column with a format is edited as text, so a time can still be typed. */
function dayFormatOf(field: Field): (value: unknown) => string {
  return (value) => formatValue(field, value, document.documentElement.lang).replace(/ 00:00$/, '');
}

function columnOf(property: Property, table: OpenTable): ColumnOptions<Row> {
  const { path, field } = property;
  const column = { path, width: widthOf(property, table) };
  if (field.holdsDays) return { ...column, format: dayFormatOf(field) };
  if (field.type !== 'number' || !field.readOnly) return column;
  // A view's sum of floats ends in their rounding errors.
  const format = (value: unknown) =>
    formatValue(
      field,
      typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(14) : value,
      document.documentElement.lang,
    );
  return { ...column, format };
}

/** Every column of a table, with the texts that its datasheet shows. */
export function allColumnsOf(table: OpenTable): ColumnOptions<Row>[] {
  return flatFields(table.model)
    .filter(({ field }) => !field.version)
    .map((property) => columnOf(property, table));
}

/** What a table's grids have in common. `leftOut` is the foreign key of a grid of details. */
export function datasheetOptions(
  tables: Tables,
  table: OpenTable,
  leftOut: string[] = [],
): GridOptions<Row> & { columns: ColumnOptions<Row>[] } {
  // A many-to-many list is in the record's form, where it has room.
  const all = flatFields(table.model).filter(({ field }) => !field.version && !field.through);
  const others = all.filter(({ path }) => !leftOut.includes(path));
  const shown = others.length ? others : all;
  const totalled = table.isLarge && !leftOut.length ? [] : shown.filter(({ field }) => addsUp(field));
  return {
    label: table.label,
    columns: shown.map((property) => columnOf(property, table)),
    totals: Object.fromEntries(totalled.map(({ path }) => [path, 'sum'])),
    remember: [tables.catalog.title, table.table, ...leftOut].join('/'),
    save: 'row',
    search: false,
    rowHeight: 30,
    readOnly: table.isReadOnly,
    confirmDelete: (records) => confirmDelete(tables, table, records),
  };
}
