import type { Input } from '../../binding/controls/page-control.js';
import { all, isLink, type Teardown } from '../../binding/dom.js';
import { onBoostedSubmit } from '../../binding/page-events.js';
import { formsOf } from '../../binding/submit-guard.js';
import { simplify } from '../../model/convention/names.js';
import { watch } from '../../model/observe/watch.js';
import { describeKeys, isKey, type Keys } from './keys.js';

/** What a button can do. */
export type Action = 'new' | 'save' | 'delete' | 'undo';

/** What keys and buttons drive. */
export interface Commands {
  keys: Keys;
  /** Runs an action. From a key, `target` is the focused element; false means that there was nothing to do. */
  run(action: keyof Keys, target?: Input): unknown;
  applies(action: Action): boolean;
}

/** The editor that keys go to while the focus is in none of them. */
let lastUsed: Element | undefined;

/** Makes a button run an action, name its keys, and show whether it applies. */
export function attachButton(
  button: HTMLElement,
  action: Action,
  commands: Commands,
  teardown: Teardown,
): void {
  const page = button.ownerDocument;
  const keys = describeKeys(commands.keys[action], /Mac|iP/.test(page.defaultView?.navigator.platform ?? ''));
  const isSubmit = (button as Input).type === 'submit' && (button as Input).form;
  if (keys) teardown.attribute(button, 'title', button.title ? `${button.title} (${keys})` : keys);
  for (const name of ['disabled', 'aria-disabled']) teardown.attribute(button, name, null);
  const { opacity } = button.style;
  teardown.add(() => (button.style.opacity = opacity));
  teardown.add(
    watch(() => {
      const isIdle = !commands.applies(action);
      // Save can always be pressed: a password manager may have filled a field without telling anyone.
      // Nor is the focused button disabled, which would drop the focus, or one that Enter would press.
      button.toggleAttribute(
        'disabled',
        isIdle && action !== 'save' && !isSubmit && button !== page.activeElement,
      );
      button.setAttribute('aria-disabled', `${isIdle}`);
      button.style.opacity = isIdle ? '.6' : opacity;
    }),
  );
  if (isSubmit && action === 'save') return;
  teardown.listen(
    button,
    'click',
    (event: MouseEvent) => {
      if (event.defaultPrevented) return;
      event.preventDefault();
      // Enter in a field clicks the form's first submit button, even if that one says Delete.
      commands.run(
        isSubmit && event.isTrusted && !event.detail && page.activeElement !== button ? 'save' : action,
      );
    },
    false,
  );
}

function actionOf({ id, name = '', type, dataset }: Input): Action | undefined {
  for (const text of [dataset.command ?? '', id, name]) {
    const [, word] =
      /^(?:btn|cmd|button)?(?:add(?=new))?(new|save|delete|undo|cancel)(?:record)?(?:btn|button)?$/.exec(
        simplify(text.replace(/.*[$:]/, '')),
      ) ?? [];
    if (word) return word === 'cancel' ? 'undo' : (word as Action);
  }
  return type === 'reset' ? 'undo' : undefined;
}

/** Connects a root's keys, its submit and reset, and its buttons that are named for an action. */
export function attachCommands(
  root: HTMLElement,
  commands: Commands,
  teardown: Teardown,
  isInRow: (button: Element) => boolean,
): void {
  const forms = formsOf(root);
  const buttons = [
    ...all<Input>(root, 'button,a,[type=button],[type=submit],[type=reset]'),
    ...all<Input>(root.ownerDocument, '[form]').filter(
      ({ form, type }) => form === root && /^(bu|su|re)/.test(type),
    ),
  ];
  const isOwn = (button: Element) => isLink(button) || button.hasAttribute('formaction');
  const candidates = [...new Set(buttons)].filter((button) => !isInRow(button) && !isOwn(button));
  // Beside a button that is named for saving, one that posts a name of its own is the page's, such as Search.
  const hasSave = candidates.some((button) => actionOf(button) === 'save');
  const saves = (button: Input) =>
    !isOwn(button) && (!hasSave || !button.name || actionOf(button) === 'save');
  for (const button of candidates) {
    const action = actionOf(button) ?? (button.type === 'submit' && saves(button) && 'save');
    // A server that disables Delete means it.
    if (action && !(action === 'delete' && button.disabled)) attachButton(button, action, commands, teardown);
  }
  const isOurs = ({ submitter }: SubmitEvent) => !submitter || saves(submitter as Input);
  const onForm = (event: SubmitEvent) => {
    if (event.defaultPrevented || !isOurs(event)) return;
    event.preventDefault();
    commands.run(event.type === 'reset' ? 'undo' : 'save');
  };
  for (const form of forms) {
    teardown.listen(form, 'submit reset', onForm, false);
    // Moves to the end of the line, so that the page's own handlers can still call a submit off.
    teardown.listen(form, 'submit', () => {
      form.removeEventListener('submit', onForm);
      form.addEventListener('submit', onForm);
    });
    onBoostedSubmit(form, teardown, (submit) => isOurs(submit) && setTimeout(() => commands.run('save')));
  }

  const onKey = (event: KeyboardEvent) => {
    const target = event.target as Input;
    const isInside = event.composedPath().includes(root) || target.form === root;
    if (
      event.defaultPrevented ||
      !event.key ||
      target.closest?.(isInside ? '.formbinding-dialog' : 'input,select,textarea,dialog,form')
    )
      return;
    if (!isInside && lastUsed !== root) return;
    const action = (Object.keys(commands.keys) as (keyof Keys)[]).find((name) =>
      [commands.keys[name]].flat().some((key) => isKey(event, key)),
    );
    const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
    // Unmodified keys belong to an IME while it composes, and Shift+Enter to anything that has lines.
    if (
      !action ||
      (isPlain &&
        (!isInside ||
          event.isComposing ||
          (event.key === 'Enter' && (target.type === 'textarea' || target.isContentEditable))))
    )
      return;
    // A held Esc would undo the field and then the whole record.
    if (event.repeat || commands.run(action, target) !== false) event.preventDefault();
  };
  for (const scope of [root, root.ownerDocument]) teardown.listen(scope, 'keydown', onKey, false);
  lastUsed = root;
  teardown.listen(root, 'focusin', () => (lastUsed = root));
  teardown.add(() => lastUsed === root && (lastUsed = undefined));
}
