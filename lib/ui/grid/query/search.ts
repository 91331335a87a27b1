import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { isDate, isNumeric, isText } from '../../../model/values/value-types.js';
import { scalarsOf } from '../../../store/query.js';
import type { Query } from '../../../store/store.js';
import type { Column } from '../column.js';
import type { ColumnSet } from '../columns/column-set.js';
import { conditionOf } from './conditions.js';

/** Three numbers, as in 2024-02-29 or 29.2.2024. */
const LIKE_A_DAY = /^\s*\d{1,4}([-./])\d\d?\1\d{1,4}\s*$/;

/** The record's own texts and numbers that are searched: those that show, and any text that has no column. */
function ownPathsOf<T extends object>({ all, layout }: ColumnSet<T>): string[] {
  const byPath = new Map(all.map((column) => [column.path, column]));
  return (all[0] ? scalarsOf(all[0].model) : []).flatMap(([path, field]) => {
    const column = byPath.get(path);
    if (column && (column.isMasked || layout.isHidden(column))) return [];
    return isText(field) || (column && isNumeric(field) && !choiceOptionsOf(column.field)) ? path : [];
  });
}

/** A search over all that a grid shows. `hasText` tells the references whose texts the store can look in. */
export function searchOf<T extends object>(
  columns: ColumnSet<T>,
  search: string,
  hasText: (column: Column<T>) => boolean,
): Pick<Query, 'search' | 'searchIn' | 'where'> {
  const shown = columns.layout.shown(columns.all);
  const paths = [...ownPathsOf(columns), ...shown.filter(hasText).map(({ path }) => `${path}.$text`)];
  // With the question mark, a path that this user may not see is passed over.
  const searchIn = paths.map((path) => `${path}?`);
  const dated = LIKE_A_DAY.test(search)
    ? shown.filter((column) => column.canBeQueried && isDate(column.field))
    : [];
  if (!dated.length) return { search, searchIn };
  try {
    const texts = shown.filter((column) => column.canBeQueried && isText(column.field));
    return {
      where: { $or: [...dated, ...texts].map((column) => conditionOf(column, search.trim(), 'byKey')) },
    };
  } catch {
    // It only looked like a day.
    return { search, searchIn };
  }
}
