import type { Teardown } from '../binding/dom.js';

// A page that swaps a form out never asks, so the form's unsaved edits are held in memory as a draft, until a
// form opens their record again.

const held: Record<string, string> = {};

function warnOfHeldEdits(event: Event): void {
  if (Object.keys(held).length) event.preventDefault();
}

/** A storage for one form's drafts. Other forms see them only once `teardown` has run. */
export function holdingStorage(teardown: Teardown): Storage {
  let own: typeof held = {};
  const removeItem = (key: string) => {
    delete own[key];
    delete held[key];
  };
  teardown.add(() => {
    Object.assign(held, own);
    // A save that is still under way clears or rewrites the draft where it is now.
    own = held;
  });
  addEventListener('beforeunload', warnOfHeldEdits);
  return {
    getItem: (key) => held[key] ?? null,
    setItem(key, text) {
      removeItem(key);
      own[key] = text;
    },
    removeItem,
  } as Storage;
}
