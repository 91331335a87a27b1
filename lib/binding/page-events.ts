import { pageOf, type Teardown } from './dom.js';

type JQuery = (element: Element) => Record<'on' | 'off', (types: string, handler: unknown) => void>;

const CLICK_POLL_MS = 30;

/** jQuery's `trigger('change')`, which many widgets use, dispatches no DOM event. */
export function onJQueryChange(
  root: HTMLElement,
  teardown: Teardown,
  listener: (event: Event) => void,
): void {
  const wrapped = (pageOf(root).defaultView as { jQuery?: JQuery } | null)?.jQuery?.(root);
  const handler = (event: Event & { originalEvent?: Event }) => {
    if (!event.originalEvent) listener(event);
  };
  wrapped?.on('input change', handler);
  teardown.add(() => wrapped?.off('input change', handler));
}

/** What htmx 2, or with `ctx` htmx 4, says of a request that it is about to send. */
interface HtmxRequest {
  boosted?: boolean;
  triggeringEvent?: SubmitEvent;
  ctx?: { sourceEvent: SubmitEvent; request: { headers: Record<string, string> } };
}

/** Under `hx-boost`, htmx cancels every submit and makes a visit of it. Where `takesOver` says so, it makes none. */
export function onBoostedSubmit(
  form: HTMLFormElement,
  teardown: Teardown,
  takesOver: (submit: SubmitEvent) => boolean,
): void {
  teardown.listen(form, 'htmx:configRequest htmx:config:request', (event: CustomEvent<HtmxRequest>) => {
    const { boosted, ctx, triggeringEvent = ctx?.sourceEvent } = event.detail;
    const isBoosted = boosted || ctx?.request.headers['HX-Boosted'];
    if (isBoosted && event.target === form && takesOver(triggeringEvent!)) event.preventDefault();
  });
}

/** Waits while a button is pressed: a message that appeared now would move the button from under the click. */
export function afterClick(root: HTMLElement, job: () => void): void {
  if (pageOf(root).querySelector(':active')) setTimeout(afterClick, CLICK_POLL_MS, root, job);
  else job();
}
