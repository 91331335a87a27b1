import { issueFromError, type Issue } from '../validation/issue.js';
import { placeOfLink } from './messages/form-validation.js';
import { fillChoices } from './controls/choice-list.js';
import type { BindingOptions } from './options.js';
import { textOf } from './controls/ports.js';
import { Wiring } from './matching/control-map.js';

/** What `copyToControls` last wrote and what each control then held, so that untouched ones are known. */
const written = new WeakMap<Element, (string | undefined)[]>();

export function copyToControls(object: object, root: HTMLElement, options: BindingOptions = {}): void {
  const wiring = new Wiring(root, options, object, (link) => {
    link.point();
    fillChoices(link, () => undefined, console.error);
    written.set(link.control.element, [link.text, link.state]);
    link.dispose();
  });
  wiring.scan();
}

export function copyToObject(object: object, root: HTMLElement, options: BindingOptions = {}): Issue[] {
  const issues: Issue[] = [];
  const wiring = new Wiring(root, options, object, (link) => {
    const [text, state] = written.get(link.control.element) ?? [];
    link.owner = link.slot.holder.value;
    if (text === textOf(link, link.value)) link.state = state;
    link.pull();
    if (link.failure) issues.push(issueFromError(placeOfLink(link, options), link.failure.error));
  });
  wiring.scan(true);
  return issues;
}
