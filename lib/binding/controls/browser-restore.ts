// After Back or Forward, a browser that loads the page again refills its controls with what they last held.
// That is done by the time of `pageshow`. Chromium also fires `input` and `change`, which may come a little later.

const LATE_EVENTS_MS = 250;

/** The timing of the page's load, if Back or Forward led to it. */
export function historyLoadOf(page: Document): PerformanceNavigationTiming | undefined {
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
