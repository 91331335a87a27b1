import { nothingToUndelete } from '../../../store/history/versions.js';
import type { Plain } from '../../../store/snapshot.js';
import { saveRecords } from '../writing/save-records.js';
import { contextOf, stepsFor, type WriteSettings } from '../writing/steps.js';
import type { HistoryReader, Subject } from './read-history.js';
import { withoutTakenKeys } from './reused-keys.js';

/** The record as it was when it was deleted. Throws if the last that is known of it is no delete. */
export function deletedRecordOf(subject: Subject | undefined): Plain {
  if (subject?.last?.action !== 'delete') throw nothingToUndelete();
  return subject.last.before!;
}

/** Adds a deleted record again, with its keys, its details and its stamps of creation. Gives it as it is stored. */
export async function undelete(
  { database, table }: HistoryReader,
  values: Plain,
  given: WriteSettings,
  isConcealed?: (path: string) => boolean,
): Promise<Plain> {
  const settings = { ...given, isReturning: true };
  // What the sender may not see comes back as it was, and its rules tell them nothing of it.
  const context = { ...contextOf(table, settings), origin: table.origin, isUnchecked: isConcealed };
  const job = { write: { values: await withoutTakenKeys(database, table, values) }, context };
  const steps = await stepsFor(database, table, settings);
  return (await saveRecords(database, table, [job], { steps }))[0]!;
}
