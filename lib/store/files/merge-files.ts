import type { Field } from '../../model/field.js';
import { same } from '../snapshot.js';

export const isFileList = ({ type, list }: Field) => type === 'attachment' && !!list;

const itemsOf = (list: unknown): unknown[] => [list ?? []].flat();
const lacks = (list: unknown, file: unknown) => !itemsOf(list).some((each) => same(each, file));

/** Their list, without the files that I have removed and with those that I have added. */
export function mergeFiles({ mine, theirs, was }: Record<'mine' | 'theirs' | 'was', unknown>): unknown[] {
  const kept = itemsOf(theirs).filter((file) => lacks(was, file) || !lacks(mine, file));
  const added = itemsOf(mine).filter((file) => lacks(was, file) && lacks(theirs, file));
  return [...kept, ...added];
}
