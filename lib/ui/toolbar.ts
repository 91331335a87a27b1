import { create, Teardown } from '../binding/dom.js';
import type { RecordBinder } from '../records/editor/record-binder.js';
import { say } from '../validation/messages.js';
import { FindBox, type FindOptions } from './find-box.js';

/** What `new Toolbar` takes. */
export interface ToolbarOptions<T> {
  /** False leaves the find box out. */
  find?: FindOptions<T> | false;
}

const ACTIONS = { new: 'New', save: 'Save', undo: 'Undo', delete: 'Delete' } as const;

/**
 * Buttons for new, save, undo and delete, and a find box, for a page that has none.
 * @example
 * new Toolbar(document.querySelector('#tools'), binder);
 */
export class Toolbar<T extends object> {
  readonly #teardown = new Teardown();

  constructor(element: Element, binder: RecordBinder<T>, { find }: ToolbarOptions<T> = {}) {
    const bar = create(element, 'div', {
      className: 'formbinding-toolbar',
      role: 'group',
      ariaLabel: say('record', 'Record'),
    });
    element.append(bar);
    this.#teardown.add(() => bar.remove());
    for (const action of Object.keys(ACTIONS) as (keyof typeof ACTIONS)[]) {
      const button = create(
        element,
        'button',
        { type: 'button', className: `formbinding-${action}` },
        say(action, ACTIONS[action]),
      );
      bar.append(button);
      this.#teardown.add(binder.attachButton(button, action));
    }
    if (find === false) return;
    const label = say('find', 'Find');
    const input = create(element, 'input', { type: 'search', placeholder: label, ariaLabel: label });
    bar.append(create(element, 'div', { className: 'formbinding-find' }, input));
    const box = new FindBox(input, binder, find);
    this.#teardown.add(() => box.dispose());
  }

  dispose(): void {
    this.#teardown.run();
  }
}
