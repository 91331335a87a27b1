import type { Pending } from '../validation/check-field.js';
import type { Issue } from '../validation/issue.js';
import type { CheckOptions } from '../validation/validate.js';
import type { ChangeSet } from './changes.js';
import type { Plain } from './snapshot.js';

/** Holds a write that came from outside to what its sender may see and do. Throws where it is not allowed at all. */
export type Guard = (change: ChangeSet, stored: Plain | undefined) => GuardedWrite;

/** One write under a guard. It is merged into `seen`, so that what the sender may not see has no part in the outcome. */
export interface GuardedWrite {
  /** Without what the sender may not write, and the old values that they may not know. */
  change: ChangeSet;
  /** The stored record, as far as the sender may know it. */
  seen: Plain | undefined;
  /** Puts back into the merged record what was kept out of `seen`. */
  complete(merged: Plain): Plain;
  /** After `complete`: whether the value at a path of the original change set was left unwritten. */
  ignores(path: string): boolean;
  /** After `complete`: the paths of what was put back, which is not the sender's to mend. */
  concealed: Set<string>;
  /** After `complete`: the stored rows in which the sender wrote blindly. They count as changed, whatever they held. */
  overwritten: Set<Plain>;
  /** Throws if the sender may not turn the stored record into this one. */
  review(next: Plain): void;
  /** Issues, that say nothing more, for concealed values whose rules held before this write and no longer do. */
  checkConcealed(options: CheckOptions): Pending<Issue[]>;
}
