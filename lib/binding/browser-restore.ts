import type { Teardown } from './dom.js';
import { internalsOf } from './internals.js';

// After Back or Forward, a browser that loads the page again refills its controls with what they last held.
// That is done by the time of `pageshow`. Chromium also fires `input` and `change`, which may come a little later.

const LATE_EVENTS_MS = 250;

/** The timing of the page's load, if Back or Forward led to it. */
function historyLoadOf(page: Document): PerformanceNavigationTiming | undefined {
  const [load] = (page.defaultView?.performance?.getEntriesByType?.('navigation') ??
    []) as PerformanceNavigationTiming[];
  return load?.type === 'back_forward' ? load : undefined;
}

/** Whether an `input` or `change` event tells of that refilling. A person's comes from the focused control. */
export function isRestoreEvent(event: Event): boolean {
  const target = event.target as Element;
  if (!event.isTrusted || target.matches(':focus')) return false;
  const load = historyLoadOf(target.ownerDocument);
  return !!load && (!load.loadEventEnd || event.timeStamp < load.loadEventEnd + LATE_EVENTS_MS);
}

/**
 * Makes a binding write its own values over what the browser refills. That is for a form that shows stored records,
 * where those would be another record's. On any other form they are the person's own input, and are kept.
 */
export function rejectRestoredValues(binding: object, page: Document, teardown: Teardown): void {
  if (!historyLoadOf(page)) return;
  const { controls, edits } = internalsOf(binding);
  edits.isRestoreEvent = isRestoreEvent;
  teardown.listen(page.defaultView!, 'pageshow', ({ persisted }: PageTransitionEvent) => {
    if (!persisted) for (const bound of controls.all()) bound.takeEdit('restore');
  });
}
