import type { Input } from '../../binding/controls/control.js';
import { all, isLink, member, pageOf, type Teardown } from '../../binding/dom.js';
import type { BindingInternals } from '../../binding/internals.js';
import { takeOverWaitingSubmit } from '../../binding/messages/jquery-validate.js';
import { onBoostedSubmit } from '../../binding/page-events.js';
import { isRowButton } from '../../binding/rows/row-buttons.js';
import { formsOf, isEnterInField, submitBy } from '../../binding/submit-guard.js';
import { simplify } from '../../model/convention/names.js';
import { watch } from '../../model/observe/watch.js';
import type { Action, Commands } from './commands.js';
import { describeKeys } from './keys.js';

/** A simplified name such as `save`, `btnaddnew` or `deleterecordbutton`. The group is the action's word. */
const COMMAND_NAME =
  /^(?:btn|cmd|button)?(?:add(?=new))?(new|save|delete|undo|cancel)(?:record)?(?:btn|button)?$/;
/** What Web Forms and JSF put ahead of a name, as in `ctl00$Main$btnSave`. */
const CONTAINER_PREFIX = /.*[$:]/;
const BUTTON_TYPES = ['button', 'submit', 'reset'];

/** Dims a button while its action does not apply, and disables it where that does no harm. */
function showWhetherItApplies(button: Input, action: Action, commands: Commands, teardown: Teardown): void {
  const { opacity } = button.style;
  // Save can always be pressed: a password manager may have filled a field without telling anyone.
  // Nor is a button disabled that Enter would press, or the focused one, which would drop the focus.
  const staysEnabled = action === 'save' || isSubmitButton(button);
  for (const name of ['disabled', 'aria-disabled']) teardown.attribute(button, name, null);
  teardown.add(() => {
    button.style.opacity = opacity;
  });
  teardown.add(
    watch(() => {
      const isIdle = !commands.applies(action);
      const isRefused = !commands.isAllowed(action);
      button.toggleAttribute('disabled', isRefused || (isIdle && !staysEnabled && !isFocused(button)));
      button.setAttribute('aria-disabled', `${isIdle}`);
      button.style.opacity = isIdle ? '.6' : opacity;
    }),
  );
}

const isSubmitButton = (button: Input) => button.type === 'submit' && !!button.form;
const isFocused = (button: Element) => button === button.ownerDocument.activeElement;

/** Makes a button run an action, name its keys, and show whether it applies. */
export function attachButton(
  element: HTMLElement,
  action: Action,
  commands: Commands,
  teardown: Teardown,
): void {
  const button = element as Input;
  const keys = describeKeys(commands.keys[action], button.ownerDocument);
  const isSubmit = isSubmitButton(button);
  if (keys) teardown.attribute(button, 'title', button.title ? `${button.title} (${keys})` : keys);
  showWhetherItApplies(button, action, commands, teardown);
  // The form's submit event does the saving.
  if (isSubmit && action === 'save') return;
  teardown.listenAfter(button, 'click', (event: MouseEvent) => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    commands.run(isEnterInField(event, button) ? 'save' : action);
  });
}

/** The action that a button is named for. */
function namedAction({ id, name = '', type, dataset }: Input): Action | undefined {
  for (const text of [dataset.command ?? '', id, name]) {
    const [, word] = COMMAND_NAME.exec(simplify(text.replace(CONTAINER_PREFIX, ''))) ?? [];
    if (word) return word === 'cancel' ? 'undo' : (word as Action);
  }
  return type === 'reset' ? 'undo' : undefined;
}

const leadsElsewhere = (button: Element) => isLink(button) || button.hasAttribute('formaction');

function buttonsOf(root: HTMLElement): Input[] {
  const inside = all<Input>(root, 'button,a,[type=button],[type=submit],[type=reset]');
  const byFormAttribute = all<Input>(pageOf(root), '[form]').filter(
    ({ form, type }) => form === root && BUTTON_TYPES.includes(type),
  );
  return [...new Set([...inside, ...byFormAttribute])];
}

/** Makes a form's submit save, where `saves` says so of its button, and its reset undo. */
function attachForm(
  form: HTMLFormElement,
  commands: Commands,
  teardown: Teardown,
  saves: (button: Input) => boolean,
): void {
  const isOurs = ({ submitter }: SubmitEvent) => !submitter || saves(submitter as Input);
  const onSubmitOrReset = (event: SubmitEvent) => {
    if (!isOurs(event) || (event.defaultPrevented && !takeOverWaitingSubmit(form))) return;
    event.preventDefault();
    commands.run(event.type === 'reset' ? 'undo' : 'save');
  };
  teardown.listenAfter(form, 'submit reset', onSubmitOrReset);
  // Moves to the end of the line, so that the page's own handlers can still call a submit off.
  teardown.listen(form, 'submit', () => {
    member(form, 'removeEventListener')('submit', onSubmitOrReset);
    member(form, 'addEventListener')('submit', onSubmitOrReset);
  });
  onBoostedSubmit(form, teardown, (submit) => {
    if (!isOurs(submit)) return false;
    setTimeout(() => commands.run('save'));
    return true;
  });
}

/** Connects a root's submit and reset, and its buttons that are named for an action. */
export function attachButtons(
  root: HTMLElement,
  commands: Commands,
  teardown: Teardown,
  controls: BindingInternals['controls'],
): void {
  const buttons = buttonsOf(root).filter(
    (button) => !controls.isInRow(button) && !isRowButton(button, controls) && !leadsElsewhere(button),
  );
  // Beside a button that is named for saving, one that posts a name of its own is the page's, such as Search.
  const hasNamedSave = buttons.some((button) => namedAction(button) === 'save');
  const saves = (button: Input) =>
    !leadsElsewhere(button) && (!hasNamedSave || !button.name || namedAction(button) === 'save');
  const actionOf = (button: Input) =>
    namedAction(button) ?? (button.type === 'submit' && saves(button) ? 'save' : undefined);
  for (const button of buttons) {
    const action = actionOf(button);
    // A server that disables Delete means it.
    const isForbidden = action === 'delete' && button.disabled;
    if (action && !isForbidden) attachButton(button, action, commands, teardown);
  }
  // Enter in a field saves, even where the first submit button is a row's, and the next a Delete.
  teardown.listen(root, 'click', (event: MouseEvent) => {
    const button = event.target as Input;
    if (event.detail || !isSubmitButton(button) || !isEnterInField(event, button)) return;
    if (!controls.isInRow(button) && !isRowButton(button, controls)) return;
    event.preventDefault();
    event.stopPropagation();
    submitBy(button.form!, (other) => buttons.includes(other) && actionOf(other) === 'save');
  });
  for (const form of formsOf(root)) attachForm(form, commands, teardown, saves);
}
