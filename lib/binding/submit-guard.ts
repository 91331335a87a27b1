import type { Pending } from '../validation/check-field.js';
import { all, member, type Teardown } from './dom.js';

/** The forms whose submitting concerns a root: itself, the one around it, or those within it. */
export function formsOf(root: HTMLElement): HTMLFormElement[] {
  const form = member<Element['closest'] | undefined>(root, 'closest')?.('form');
  return form ? [form] : all(root, 'form');
}

/**
 * Stops a submit while `isValid` says no, before the page's own handlers see it, as the browser's validation
 * would. A valid submit goes on as it came; after asynchronous rules, it is made again by the same button.
 */
export function guardSubmit(
  form: HTMLFormElement,
  teardown: Teardown,
  isValid: (isSkipped: boolean) => Pending<boolean>,
): void {
  let isPassing = false;
  let isWaiting = false;
  teardown.listen(form, 'submit', (event: SubmitEvent) => {
    const submitter = event.submitter as HTMLButtonElement | null;
    const result = isPassing || (!isWaiting && isValid(!!submitter?.formNoValidate));
    if (result === true) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!result) return;
    isWaiting = true;
    // A form ignores requestSubmit while its submit event is still being dispatched, so a task comes first.
    void result.then((valid) =>
      setTimeout(() => {
        isWaiting = false;
        isPassing = true;
        if (valid) member<HTMLFormElement['requestSubmit']>(form, 'requestSubmit')(submitter);
        isPassing = false;
      }),
    );
  });
}
