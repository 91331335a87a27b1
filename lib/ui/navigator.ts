import { create, localeOf, Teardown } from '../binding/dom.js';
import { watch } from '../model/observe/watch.js';
import type { BindingSource } from '../records/source/binding-source.js';
import { say } from '../validation/messages.js';

/**
 * First, previous, "3 of 120", next and last, for a source.
 * @example
 * new RecordNavigator(document.querySelector('#records'), customers);
 */
export class RecordNavigator<T extends object> {
  readonly #teardown = new Teardown();

  constructor(element: Element, source: BindingSource<T>) {
    const button = (label: string, sign: string, target: () => number) => {
      const made = create(
        element,
        'button',
        { type: 'button', ariaLabel: label, title: label, onclick: () => void source.moveTo(clamped()) },
        sign,
      );
      const clamped = () => Math.min(Math.max(target(), 0), source.count - 1);
      // A disabled button would drop the focus on reaching the end.
      this.#teardown.add(
        watch(() => {
          made.ariaDisabled = `${clamped() === source.position}`;
        }),
      );
      return made;
    };
    const place = create(element, 'span', { role: 'status' });
    const bar = create(
      element,
      'div',
      { className: 'formbinding-navigator', role: 'group', ariaLabel: say('records', 'Records') },
      button(say('first', 'First record'), '«', () => 0),
      button(say('previous', 'Previous record'), '‹', () => source.position - 1),
      place,
      button(say('next', 'Next record'), '›', () => source.position + 1),
      button(say('last', 'Last record'), '»', () => Infinity),
    );
    element.append(bar);
    this.#teardown.add(() => bar.remove());
    this.#teardown.add(
      watch(() => {
        place.textContent = say(
          'position',
          '{0} of {1}',
          [source.position + 1, source.count].map((number) => number.toLocaleString(localeOf(element))),
        );
      }),
    );
  }

  dispose(): void {
    this.#teardown.run();
  }
}
