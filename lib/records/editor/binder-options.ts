import type { BindingOptions } from '../../binding/options.js';
import type { Clash } from '../../store/changes.js';
import type { DraftOptions } from './drafts/draft-storage.js';
import type { Keys } from './keys.js';

/** How a `FormBinder` asks the person. Each has a default that shows a dialog. */
export interface Prompts {
  /** Asked before a delete. Default: the browser's `confirm`. */
  confirm(question: string): boolean | Promise<boolean>;
  /** Resolves to the code of the chosen answer, or to undefined for none. `answers` has their texts by code. */
  choose(question: string, answers: Record<string, string>): Promise<string | undefined>;
  /** Resolves to the paths at which the other person's value is to stand, or to undefined to save nothing. */
  resolveConflict(clashes: Clash[]): Promise<string[] | undefined>;
}

/** What `new FormBinder` takes, beside the options of a binding. */
export interface BinderOptions<T = object> extends BindingOptions<T>, Partial<Prompts> {
  /** What happens to unsaved edits when another record is opened. Default `save`. */
  onLeave?: 'save' | 'ask' | 'discard';
  /** Says that the store, or the page, keeps the files of `file` fields. Otherwise the person is told that none is. */
  storesFiles?: boolean;
  /** Shows other people's changes to the record and its lookups as they are saved. */
  live?: boolean;
  keys?: Partial<Keys>;
  /** Keeps unsaved edits in the browser, and offers them back. */
  drafts?: boolean | DraftOptions;
}
