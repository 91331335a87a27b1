import { issueFromError, type Issue } from '../validation/issue.js';
import { fillChoices } from './controls/choice-list.js';
import type { ControlState } from './controls/control-state.js';
import { textOf } from './controls/control-text.js';
import { ControlMap } from './matching/control-map.js';
import { placeOf } from './messages/find-issues.js';
import type { BindingOptions } from './options.js';

/** What `copyToControls` last wrote and what each control then held, so that untouched ones are known. */
const written = new WeakMap<Element, Pick<ControlState, 'text' | 'held'>>();

export function copyToControls(object: object, root: HTMLElement, options: BindingOptions = {}): void {
  const controls = new ControlMap(root, options, object, (bound) => {
    bound.followOwner();
    fillChoices(bound, () => undefined, console.error);
    written.set(bound.control.element, bound.state);
    bound.dispose();
  });
  controls.scan();
}

export function copyToObject(object: object, root: HTMLElement, options: BindingOptions = {}): Issue[] {
  const issues: Issue[] = [];
  const controls = new ControlMap(root, options, object, (bound) => {
    const { text, held } = written.get(bound.control.element) ?? {};
    bound.owner = bound.property.container.value;
    if (text === textOf(bound, bound.value)) bound.state.shown(held!, text);
    bound.takeEdit();
    if (bound.isRefused) issues.push(issueFromError(placeOf(bound, options), bound.state.error));
  });
  controls.scan({ keepsRows: true });
  return issues;
}
