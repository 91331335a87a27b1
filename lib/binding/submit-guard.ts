import type { Pending } from '../validation/check-field.js';
import type { Input } from './controls/control.js';
import { all, member, type Teardown } from './dom.js';

/** The forms whose submitting concerns a root: itself, the one around it, or those within it. */
export function formsOf(root: HTMLElement): HTMLFormElement[] {
  const form = member<Element['closest'] | undefined>(root, 'closest')?.('form');
  return form ? [form] : all(root, 'form');
}

/**
 * Stops a submit while `maySubmit` says no, before the page's own handlers see it, as the browser's validation
 * would. A valid submit goes on as it came; after asynchronous rules, it is made again by the same button.
 */
export function guardSubmit(
  form: HTMLFormElement,
  teardown: Teardown,
  maySubmit: (submitter: HTMLButtonElement | null) => Pending<boolean>,
): void {
  let phase: 'idle' | 'validating' | 'resubmitting' = 'idle';
  teardown.listen(form, 'submit', (event: SubmitEvent) => {
    if (phase === 'resubmitting') return;
    const submitter = event.submitter as HTMLButtonElement | null;
    const answer = phase === 'idle' && maySubmit(submitter);
    if (answer === true) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!answer) return;
    phase = 'validating';
    // A form ignores requestSubmit while its submit event is still being dispatched, so a task comes first.
    void answer.then((isValid) =>
      setTimeout(() => {
        phase = 'resubmitting';
        if (isValid) member<HTMLFormElement['requestSubmit']>(form, 'requestSubmit')(submitter);
        phase = 'idle';
      }),
    );
  });
}

/** Calls `follow` once a form's controls have been reset, perhaps twice. */
export function afterReset(form: HTMLFormElement, teardown: Teardown, follow: () => void): void {
  teardown.listen(form, 'reset', (event) => {
    const unlessCancelled = () => {
      if (!event.defaultPrevented) follow();
    };
    // Controls are reset after the event: before the next microtask for a script, but only later for a click.
    queueMicrotask(unlessCancelled);
    setTimeout(unlessCancelled);
  });
}

/** Whether a click is the one that Enter in a field sends to the form's first submit button, whatever that says. */
export function isEnterInField(click: MouseEvent, button: Input): boolean {
  const focused = (button.getRootNode() as Document).activeElement;
  const isField = focused !== button && (focused as Input | null)?.form === button.form;
  return button.type === 'submit' && !!button.form && click.isTrusted && !click.detail && isField;
}

/** Submits a form as Enter would if it had only the submit buttons that `counts` accepts. */
export function submitBy(form: HTMLFormElement, counts: (button: Input) => boolean): void {
  const listed = [...member<Iterable<Input>>(form, 'elements')];
  const button = listed.find((element) => element.type === 'submit' && counts(element));
  if (!button?.disabled) member<HTMLFormElement['requestSubmit']>(form, 'requestSubmit')(button);
}
