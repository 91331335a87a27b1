import { isRestoreEvent } from '../binding/browser-restore.js';
import { isTickable, type Input } from '../binding/controls/control.js';
import { member, Teardown } from '../binding/dom.js';
import { messageElement } from '../binding/messages/message-view.js';
import { messageOf } from '../validation/issue.js';

/** A form whose server has not answered yet. It is not submitted, and what is typed into it is noted. */
export class WaitingForm {
  readonly #form: HTMLElement;
  readonly #teardown = new Teardown();
  readonly #problem: HTMLElement;
  /** In the order of the last edit of each, which decides among radios. */
  readonly #typed = new Map<Input, Partial<Input>>();
  #retry: (() => void) | undefined;

  constructor(form: HTMLElement) {
    this.#form = form;
    this.#problem = Object.assign(messageElement(form), { role: 'alert' });
    this.#teardown.add(() => this.#problem.remove());
    this.#teardown.listen(form, 'input', (event) => {
      if (!isRestoreEvent(event)) this.#note(event.target as Input);
    });
    this.#teardown.listen(form, 'submit', (event) => {
      event.preventDefault();
      this.#retry?.();
    });
  }

  /** Runs a request until it succeeds. A failure is shown on the form, and submitting that tries again. */
  async waitFor<T>(request: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await request();
      } catch (error) {
        this.#problem.textContent = messageOf(error);
        member(this.#form, 'prepend')(this.#problem);
        await new Promise<void>((resolve) => {
          this.#retry = resolve;
        });
      }
    }
  }

  stop(): void {
    this.#teardown.run();
  }

  /** Puts what was typed back over the record that the form shows now. */
  retype(): void {
    for (const [input, state] of this.#typed) Object.assign(input, state);
  }

  #note(input: Input): void {
    const { type, value, checked } = input;
    this.#typed.delete(input);
    if (type !== 'file') this.#typed.set(input, isTickable(type) ? { checked } : { value });
  }
}
