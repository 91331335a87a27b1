import { CANDIDATES } from './controls/page-control.js';
import { contains, member, ours, type Teardown } from './dom.js';

type JQuery = (element: Element) => Record<'on' | 'off', (types: string, handler: unknown) => void>;

/** jQuery's `trigger('change')`, which many widgets use, dispatches no DOM event. */
export function onJQueryChange(
  root: HTMLElement,
  teardown: Teardown,
  listener: (event: Event) => void,
): void {
  const wrapped = (root.ownerDocument.defaultView as { jQuery?: JQuery } | null)?.jQuery?.(root);
  const handler = (event: Event & { originalEvent?: Event }) => void (event.originalEvent || listener(event));
  wrapped?.on('input change', handler);
  teardown.add(() => wrapped?.off('input change', handler));
}

/** What htmx 2, or with `ctx` htmx 4, says of a request that it is about to send. */
interface HtmxRequest {
  boosted?: boolean;
  triggeringEvent?: SubmitEvent;
  ctx?: { sourceEvent: SubmitEvent; request: { headers: Record<string, string> } };
}

/** Under `hx-boost`, htmx cancels every submit and makes a visit of it. Where `takes` says so, it makes none. */
export function onBoostedSubmit(
  form: HTMLFormElement,
  teardown: Teardown,
  takes: (submit: SubmitEvent) => unknown,
): void {
  teardown.listen(form, 'htmx:configRequest htmx:config:request', (event: CustomEvent<HtmxRequest>) => {
    const { boosted, ctx, triggeringEvent = ctx?.sourceEvent } = event.detail;
    const isBoosted = boosted || ctx?.request.headers['HX-Boosted'];
    if (isBoosted && event.target === form && takes(triggeringEvent!)) event.preventDefault();
  });
}

/**
 * Calls `changed` when controls or options come or go. Returns what asks at once whether any have since,
 * after which those are not reported again.
 */
export function onControlsChanged(root: HTMLElement, teardown: Teardown, changed: () => void): () => boolean {
  const page = root.ownerDocument;
  const matters = (records: MutationRecord[]) =>
    records.some(({ target, addedNodes, removedNodes }) => {
      const selector =
        contains(root, target) || (target as HTMLSelectElement).form === root ? CANDIDATES : '[form]';
      return [...addedNodes, ...removedNodes].some(
        (node) =>
          node.nodeType === 1 &&
          !ours.has(node) &&
          (member<Element['matches']>(node, 'matches')(selector) ||
            (node as Element).querySelector(selector)),
      );
    });
  const observer = new (page.defaultView ?? globalThis).MutationObserver(
    (records) => matters(records) && changed(),
  );
  // Only a form with an id can gain controls elsewhere on the page.
  for (const scope of member(root, 'elements') && member(root, 'id') ? [root, page] : [root])
    observer.observe(scope, { childList: true, subtree: true });
  teardown.add(() => observer.disconnect());
  return () => matters(observer.takeRecords());
}

/** Waits while a button is pressed: a message that appeared now would move the button from under the click. */
export function afterClick(root: HTMLElement, job: () => void): void {
  if (root.ownerDocument.querySelector(':active')) setTimeout(afterClick, 30, root, job);
  else job();
}
