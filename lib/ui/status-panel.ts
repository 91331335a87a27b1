import { create, Teardown } from '../binding/dom.js';
import { partsOf } from '../binding/form-binding.js';
import { trackMembers } from '../model/observe/observe.js';
import { watch } from '../model/observe/watch.js';
import type { RecordBinder } from '../records/editor/record-binder.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';

const STATES = {
  new: 'New record',
  loading: 'Loading…',
  loaded: 'No changes',
  editing: 'Editing',
  saving: 'Saving…',
  saved: 'Saved',
  deleted: 'Deleted',
  error: 'Something needs your attention',
};

/**
 * Says what a record editor is doing and what is wrong, with a link to each field.
 * @example
 * new StatusPanel(document.querySelector('#status'), binder);
 */
export class StatusPanel<T extends object> {
  readonly #teardown = new Teardown();

  constructor(element: Element, binder: RecordBinder<T>) {
    const [wiring, checks] = partsOf(binder.binding);
    const [text, list] = [create(element, 'p'), create(element, 'ul')];
    const panel = create(element, 'div', { className: 'formbinding-status', role: 'status' }, text, list);
    element.append(panel);
    checks.showsSummary = false;
    this.#teardown.add(() => {
      checks.showsSummary = true;
      panel.remove();
    });

    const entry = ({ path, message }: Issue) => {
      const control = wiring.editors().find(({ slot }) => slot.path === path)?.control.element;
      const onclick = (event: Event) => {
        event.preventDefault();
        control!.focus();
      };
      return create(
        element,
        'li',
        {},
        control ? create(element, 'a', { href: `#${control.id}`, onclick }, message) : message,
      );
    };
    this.#teardown.add(
      watch(() => {
        trackMembers(binder.issues);
        list.replaceChildren(...binder.issues.map(entry));
      }),
    );
    this.#teardown.add(
      watch(() => {
        const { status, issues, isDirty, isNew } = binder;
        trackMembers(issues);
        const isBusy = status === 'saving' || status === 'loading';
        const state = isBusy
          ? status
          : issues.length
            ? 'error'
            : isDirty
              ? 'editing'
              : status === 'error'
                ? isNew
                  ? 'new'
                  : 'loaded'
                : status;
        // A live region reads out whatever is written to it, even the same again.
        if (panel.dataset.state !== state)
          text.textContent = say(`status-${(panel.dataset.state = state)}`, STATES[state]);
      }),
    );
  }

  dispose(): void {
    this.#teardown.run();
  }
}
