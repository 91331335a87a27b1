import type { Link } from '../../binding/controls/bound-control.js';
import { settle } from '../../model/observe/watch.js';
import { say } from '../../validation/messages.js';
import type { Prompts } from './binder-options.js';
import type { Drafts } from './drafts.js';
import type { EditSession } from './edit-session.js';

/**
 * Asks about a record's draft, if it has one, and puts it back on the form. Where the record has changed
 * since, that is a clash like any other. `editors` gives nothing once another record has been opened.
 */
export async function offerDraft(
  drafts: Drafts,
  session: EditSession<object>,
  prompts: Prompts,
  editors: () => Link[] | undefined,
): Promise<void> {
  const draft = drafts.open(session.key);
  if (!draft) return;
  const question = draft.isSent
    ? say(
        'draftSent',
        'You have changes from earlier that may have been saved. Check before you save them again.',
      )
    : say('draft', 'You have unsaved changes from earlier.');
  const choice = await prompts.choose(question, {
    restore: 'Restore',
    discard: 'Discard',
  });
  if (!editors()) return;
  // Esc restores, which can be undone; left unanswered, the draft would be overwritten by the next edit.
  if (choice === 'discard') return drafts.discard(session.key);
  if (!(await session.apply(session.snapshot(), { values: {}, was: {}, ...draft }, prompts.resolveConflict)))
    return;
  settle();
  for (const { slot, control } of editors() ?? []) {
    if (draft.texts[slot.path]) control.element.value = draft.texts[slot.path]!;
  }
}
