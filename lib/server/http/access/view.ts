import { isRecord } from '../../../model/observe/observe.js';
import { isDetail } from '../../../store/keys.js';
import { rowsOf, type Plain } from '../../../store/snapshot.js';
import { toWire, type WireOptions } from '../../../store/http/wire.js';
import { isConcealed, type Access, type FieldAccess } from './access.js';

// The one way out. No record, and no part of one, leaves the handler but through `present`.

/** Says which fields a copy of a record keeps. */
export type Filter = (field: FieldAccess) => boolean;

export function isReadable({ permits }: Access, row: Plain): boolean {
  return !!permits.read?.matches(row);
}

/** Whether all that is sent of a nested object is null. */
function looksEmpty(access: Access, plain: Plain): boolean {
  return access.fields.every(({ field, isHidden, isSent, inner }) => {
    const value = plain[field.name];
    if (isHidden || !isSent || value === null || value === undefined) return true;
    return inner?.storage === 'columns' && looksEmpty(inner, value as Plain);
  });
}

function byContent(rows: Plain[], { model }: Access): Plain[] {
  const sortable = rows.map((row) => ({ row, text: JSON.stringify(toWire(model, row, { isReply: true })) }));
  return sortable.sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text)).map(({ row }) => row);
}

function filterValue({ field, inner }: FieldAccess, value: unknown, keeps: Filter): unknown {
  if (!inner || value === null || value === undefined) return value;
  const filterItem = (item: unknown) => {
    if (isRecord(item)) return filterRecord(inner, item, keeps);
    // JSON that does not fit its class is held as text, in which nothing can be told apart.
    return inner.some(isConcealed) ? null : item;
  };
  if (inner.storage === 'row') {
    const rows = rowsOf(value)
      .filter((row) => isReadable(inner, row))
      .map((row) => filterRecord(inner, row, keeps));
    // Rows are read in the order of their keys, which would tell of those.
    return inner.hidesKey ? byContent(rows, inner) : rows;
  }
  if (Array.isArray(value)) return value.map(filterItem);
  // Such an object is null when all its columns are, which would tell of the concealed ones.
  const mayBeNull = inner.storage === 'columns' && !field.initial;
  if (mayBeNull && inner.some(isConcealed) && looksEmpty(inner, value as Plain)) return null;
  return filterItem(value);
}

/** A copy of a record with some of its fields, at any depth, and without the rows that may not be read. */
export function filterRecord(access: Access, plain: Plain, keeps: Filter): Plain {
  const copy: Plain = {};
  for (const each of access.fields) {
    const { name } = each.field;
    if (name in plain && keeps(each)) copy[name] = filterValue(each, plain[name], keeps);
  }
  return copy;
}

/** What class-transformer leaves out stays until `toWire`, since a `@Transform` may depend on it. */
export const isShown: Filter = ({ isHidden }) => !isHidden;

/** A list of rows that may be written has its rows' keys, whatever else of it is concealed. */
export const isSeen: Filter = ({ field, isKnown, isHidden, inner }) =>
  isDetail(field) ? !isHidden && !inner!.hidesKey : isKnown;

const isAltered: Filter = ({ isHidden, isSent, transformOut, inner }) =>
  isHidden || !isSent || !!transformOut || !!inner;

/** What filtering and `toWire` come to where no field is altered by either. */
function copyFields({ fields }: Access, plain: Plain, { ownNames }: WireOptions): Plain {
  const json: Plain = {};
  for (const { field, name } of fields) {
    const value = plain[field.name];
    if (value !== undefined) json[ownNames ? field.name : name] = value;
  }
  return json;
}

/** A record as it goes out. Of one that the request may write but not read, that is the key alone. */
export function present(access: Access, plain: Plain, { ownNames }: { ownNames?: boolean } = {}): Plain {
  const mayRead = isReadable(access, plain);
  if (mayRead && !access.some(isAltered)) return copyFields(access, plain, { ownNames });
  const keeps: Filter = mayRead ? isShown : (each) => !!each.field.key && isShown(each);
  return toWire(access.model, filterRecord(access, plain, keeps), { isReply: true, ownNames });
}
