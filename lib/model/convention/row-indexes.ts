import { simplify } from './names.js';
import { unwrap } from './wrappers.js';

/** Each name's spellings, for `rowIndexes`. A form asks about the same names once for each of its lists. */
export type Unwrapped = Map<string, string[]>;

/** For each name, the row of the list at `path` that it belongs to, as `orders[2][quantity]` does to row 2. */
export function rowIndexes(
  path: string,
  names: string[],
  known: Unwrapped = new Map(),
): (number | undefined)[] {
  const listName = simplify(path);
  const isInList = (spelling: string) =>
    spelling.startsWith(listName) && /\d/.test(spelling.charAt(listName.length));
  return names.map((name) => {
    if (!known.has(name)) known.set(name, /\d/.test(name) ? unwrap(name).map(simplify) : []);
    const spelling = known.get(name)!.find(isInList);
    return spelling ? parseInt(spelling.slice(listName.length)) : undefined;
  });
}
