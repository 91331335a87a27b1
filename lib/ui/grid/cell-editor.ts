import { fillChoices } from '../../binding/controls/choice-list.js';
import type { Input } from '../../binding/controls/control.js';
import { controlOf, controlsOf } from '../../binding/controls/find-controls.js';
import { all, ours, Teardown } from '../../binding/dom.js';
import { BoundControl } from '../../binding/controls/bound-control.js';
import { showMessage } from '../../binding/messages/message-view.js';
import { Container } from '../../binding/matching/container.js';
import { fieldAt } from '../../model/declare/describe.js';
import type { Field } from '../../model/field.js';
import { issueFromError, type Issue } from '../../validation/issue.js';
import { controlKindOf, controlMarkup, type ControlChoice } from '../control-markup.js';
import { toElement } from '../markup.js';
import type { Column } from './column.js';

/** The place of the object that has a column's property, in one record. */
export function containerOf<T extends object>({ steps, model }: Column<T>, record: object): Container {
  let container = Container.of(record);
  for (let at = 1; at < steps.length; at++)
    container = new Container(container, fieldAt(model, steps.slice(0, at)), steps[at - 1]);
  return container;
}

/** A control in a cell, bound to its record as a form's control is. */
export class CellEditor {
  readonly bound: BoundControl;
  readonly #teardown = new Teardown();
  readonly #label: string;
  readonly #cell: HTMLElement;
  #message: Teardown | undefined;

  constructor(
    cell: HTMLElement,
    column: Pick<Column<object>, 'path' | 'lookup'>,
    field: Field,
    container: Container,
    label: string,
    choice: ControlChoice | Element = controlKindOf(field),
  ) {
    const element =
      typeof choice === 'string'
        ? toElement(cell.ownerDocument, controlMarkup(field, choice, {}))
        : ((typeof choice === 'function' ? choice() : choice) as HTMLElement);
    const control = [controlOf(element as Input), ...controlsOf(element)].find(
      (candidate) => candidate?.isEditor,
    );
    if (!control)
      throw new Error(`The editor of the column ${column.path} has no control. Register an adapter for it.`);
    // A form around the grid must not take these for its own, nor stop its submit for them.
    for (const part of [element, ...all(element, '*')]) ours.add(part);
    control.element.removeAttribute('required');
    control.element.ariaLabel = label;
    this.#label = label;
    this.#cell = cell;
    cell.replaceChildren(element);

    const bound = new BoundControl({ path: column.path, field, container }, control, {});
    this.bound = bound;
    bound.followOwner();
    fillChoices(bound, (path, query) => column.lookup?.(path, query), console.error);
    const takeEdit = () => bound.takeEdit('edit') && this.#message && this.check();
    this.#teardown.listen(element, 'input change', takeEdit);
    bound.reportTo({ heard: takeEdit });
    this.#teardown.add(() => bound.dispose());
  }

  /** Takes what is in the control. Text that does not convert stays there, with its message, and is returned. */
  check(): Issue | undefined {
    const { bound } = this;
    bound.takeEdit();
    const issue = bound.isRefused
      ? issueFromError({ path: bound.path, label: this.#label }, bound.state.error)
      : undefined;
    this.#message?.run();
    this.#message = issue && showMessage(bound, issue.message, { message: 'formbinding-tip' });
    this.#keepMessageInView();
    return issue;
  }

  dispose(): void {
    this.#message?.run();
    this.#teardown.run();
  }

  /** Near an edge of the grid, the message goes on the other side of its cell. */
  #keepMessageInView(): void {
    const tip = this.#cell.querySelector('.formbinding-tip');
    const grid = this.#cell.closest('[role=grid]');
    if (!tip || !grid) return;
    const own = tip.getBoundingClientRect();
    const bounds = grid.getBoundingClientRect();
    tip.classList.toggle('formbinding-before', own.right > bounds.right || own.left < bounds.left);
    tip.classList.toggle('formbinding-above', own.bottom > bounds.bottom);
  }
}
