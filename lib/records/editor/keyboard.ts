import type { Input } from '../../binding/controls/control.js';
import { pageOf, type Teardown } from '../../binding/dom.js';
import type { Commands } from './commands.js';
import { EscapeKey } from './escape-key.js';
import { actionForKey } from './keys.js';

/** The editor that keys go to while the focus is in none of them. */
let lastUsed: Element | undefined;

/** Whether a key that was pressed anywhere on the page is meant for the editor of a root. */
function isMeantFor(root: HTMLElement, event: KeyboardEvent): boolean {
  const target = event.target as Input;
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  const isInside = event.composedPath().includes(root) || target.form === root;
  if (!isInside)
    return hasModifier && lastUsed === root && !target.closest?.('input,select,textarea,dialog,form');
  if (target.closest?.('.formbinding-dialog')) return false;
  // Unmodified keys belong to an IME while it composes, and Shift+Enter to anything that has lines.
  const makesNewLine = event.key === 'Enter' && (target.type === 'textarea' || target.isContentEditable);
  return hasModifier || !(event.isComposing || makesNewLine);
}

/** Makes keys run an editor's commands. */
export function attachKeyboard(root: HTMLElement, commands: Commands, teardown: Teardown): void {
  const view = pageOf(root).defaultView;
  const escapeKey =
    view && new EscapeKey(view, teardown, (event) => event.isTrusted && isMeantFor(root, event));
  const onKey = (event: KeyboardEvent) => {
    // Autofill sends key events that have no key.
    if (event.defaultPrevented || !event.key || !isMeantFor(root, event)) return;
    const action = actionForKey(event, commands.keys);
    if (!action) return;
    const target = event.target as Input;
    const run = () => commands.run(action, target);
    // A script's key may never come up. A held key runs its command once.
    if (event.key === 'Escape' && event.isTrusted) escapeKey?.defer(event, run);
    else if (event.repeat || run()) event.preventDefault();
  };
  for (const scope of [root, pageOf(root)]) teardown.listenAfter(scope, 'keydown', onKey);
  lastUsed = root;
  teardown.listen(root, 'focusin', () => {
    lastUsed = root;
  });
  teardown.add(() => {
    if (lastUsed === root) lastUsed = undefined;
  });
}
