import { pageOf } from '../dom.js';
import { revealAndFocus } from './reveal.js';

/** What is used of the validator that jQuery Validate keeps for a form. */
interface Validator {
  errorList: { element: HTMLElement }[];
  /** How many `remote` rules are waiting for the server. */
  pendingRequest: number;
  /** Whether it means to submit the form itself when they have answered. */
  formSubmitted: boolean;
  submitted: object;
  invalid: object;
  form(): boolean;
  prepareForm(): void;
  hideErrors(): void;
  elements(): unknown;
  resetElements?(elements: unknown): void;
}

const POLL_MS = 30;
/** The validator waits for ever for a `remote` rule whose request has failed. */
const PATIENCE_MS = 10_000;

function validatorOf(form: HTMLFormElement): Validator | undefined {
  const view = pageOf(form).defaultView as {
    jQuery?: { data?(owner: Element, key: string): Validator };
  } | null;
  return view?.jQuery?.data?.(form, 'validator');
}

/** The validator itself focuses only what is visible. */
export function revealPageError(form: HTMLFormElement): void {
  const element = validatorOf(form)?.errorList[0]?.element;
  if (element) revealAndFocus(element, () => element.focus());
}

export function hasPageRules(form: HTMLFormElement): boolean {
  return !!validatorOf(form);
}

/** Runs the form's rules, which show their own messages. Resolves to whether they all pass. */
export async function passesPageRules(form: HTMLFormElement): Promise<boolean> {
  const validator = validatorOf(form)!;
  const end = Date.now() + PATIENCE_MS;
  while (validator.form()) {
    if (!validator.pendingRequest) return true;
    if (Date.now() > end) break;
    while (validator.pendingRequest && Date.now() <= end)
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  revealPageError(form);
  return false;
}

/**
 * After a `remote` rule the validator posts the form itself, with no event. This calls that off, and returns whether
 * it was about to.
 */
export function takeOverWaitingSubmit(form: HTMLFormElement): boolean {
  const validator = validatorOf(form);
  if (!validator?.formSubmitted || !validator.pendingRequest) return false;
  validator.formSubmitted = false;
  return true;
}

/** Takes away the validator's messages. Its `resetForm` would also reset the form, where jQuery Form is loaded. */
export function clearPageErrors(form: HTMLFormElement): void {
  const validator = validatorOf(form);
  if (!validator) return;
  Object.assign(validator, { submitted: {}, invalid: {} });
  validator.prepareForm();
  validator.hideErrors();
  validator.resetElements?.(validator.elements());
}
