import { create, Teardown } from '../binding/dom.js';
import { internalsOf } from '../binding/internals.js';
import { revealAndFocus } from '../binding/messages/reveal.js';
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

function stateOf<T extends object>({ status, issues, isDirty, isNew }: RecordBinder<T>): keyof typeof STATES {
  trackMembers(issues);
  if (status === 'saving' || status === 'loading') return status;
  if (issues.length) return 'error';
  if (isDirty) return 'editing';
  if (status !== 'error') return status;
  // The issues of a failed save are gone, and so are the edits.
  return isNew ? 'new' : 'loaded';
}

/**
 * Says what a record editor is doing and what is wrong, with a link to each field.
 * @example
 * new StatusPanel(document.querySelector('#status'), binder);
 */
export class StatusPanel<T extends object> {
  readonly #teardown = new Teardown();

  constructor(element: Element, binder: RecordBinder<T>) {
    const { controls, validation } = internalsOf(binder.binding);
    const text = create(element, 'p');
    const list = create(element, 'ul');
    const panel = create(element, 'div', { className: 'formbinding-status', role: 'status' }, text, list);
    element.append(panel);
    validation.showsSummary = false;
    this.#teardown.add(() => {
      validation.showsSummary = true;
      panel.remove();
    });

    const entry = ({ path, message }: Issue) => {
      const bound = controls.editorAt(path);
      const control = bound?.control.element;
      const onclick = (event: Event) => {
        event.preventDefault();
        revealAndFocus(bound!.visibleElement ?? control!, () => bound!.focus());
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
        const state = stateOf(binder);
        // A live region reads out whatever is written to it, even the same again.
        if (panel.dataset.state === state) return;
        panel.dataset.state = state;
        text.textContent = say(`status-${state}`, STATES[state]);
      }),
    );
  }

  dispose(): void {
    this.#teardown.run();
  }
}
