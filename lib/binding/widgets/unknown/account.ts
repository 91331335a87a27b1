import type { ControlContext } from '../../controls/control-kind.js';
import { choiceItemsOf, isChoice } from '../../controls/control.js';
import { choiceKind } from '../../controls/native/choice.js';
import { textKind } from '../../controls/native/text.js';
import { standInFor, textShownBy } from './stand-in.js';
import { wordsOf } from './words.js';

// A widget that has no file here cannot be told what to show, so it may still show another record's value. Its
// control is written as ever. What the widget then puts there is judged by comparing words, which outlast respelling.

/** How many of a control's earlier values are remembered, beside its first. */
const MOST_REMEMBERED = 20;

interface Account {
  /** The words of what the control has held, latest last. The widget may still show any of them. */
  history: string[][];
  /** What the control held when it was last written or read. */
  held: string;
  /** What the widget last put there by itself. */
  ownChange?: string;
  /** Set when a person first comes to the widget after a write. */
  visit?: { isStale: boolean; shown: string; hasActed: boolean; wasInFrame?: boolean };
}

const accounts = new WeakMap<Element, Account>();

export const nativeKindOf = ({ control }: ControlContext) => (isChoice(control) ? choiceKind : textKind);
const shownWords = ({ control }: ControlContext) => wordsOf(textShownBy(standInFor(control.element)!));

function heldWords({ control }: ControlContext): string[] {
  if (!isChoice(control)) return wordsOf(control.element.value);
  return choiceItemsOf(control).flatMap(({ selected, value, text }) =>
    selected && value ? wordsOf(text) : [],
  );
}

export function accountOf(context: ControlContext): Account {
  const { element } = context.control;
  if (!accounts.has(element)) {
    const history = [shownWords(context), heldWords(context)];
    accounts.set(element, { history, held: nativeKindOf(context).held(context) });
  }
  return accounts.get(element)!;
}

export function remember(context: ControlContext): void {
  const account = accountOf(context);
  account.held = nativeKindOf(context).held(context);
  account.ownChange = undefined;
  account.history.push(heldWords(context));
  if (account.history.length > MOST_REMEMBERED) account.history.splice(2, 1);
}

/** Whether the widget lacks a word of the value, or has one that only an earlier value had. */
function isStale(context: ControlContext): boolean {
  const shown = shownWords(context);
  const history = accountOf(context).history.slice(1);
  const current = history.at(-1)!;
  // Markup within a word splits it in the value, and not on the screen.
  const letters = shown.join('');
  const isLeftOver = (word: string) => !current.join('').includes(word) && shown.includes(word);
  return !current.every((word) => letters.includes(word)) || history.flat().some(isLeftOver);
}

/** Whether the control holds what the widget has put back by itself: a respelling, or an earlier value. */
export function isWidgetsDoing(context: ControlContext): boolean {
  const { element } = context.control;
  const account = accountOf(context);
  const { history, visit } = account;
  if (visit?.hasActed || element.matches(':focus')) return false;
  const held = nativeKindOf(context).held(context);
  // A list may choose its first entry as Tab takes the focus through it.
  const isPassing = visit && !visit.wasInFrame && standInFor(element)!.matches(':focus-within');
  if (isPassing && isChoice(context.control)) account.ownChange = held;
  if (held === account.ownChange) return true;
  const letters = heldWords(context).join('');
  const shown = shownWords(context).join('');
  const isShown = letters ? shown.includes(letters) : !shown;
  const candidates = (visit?.isStale ?? isStale(context)) ? history : history.slice(-1);
  return isShown && candidates.some((words) => words.join('') === letters);
}

/** Whether a person has changed an editor's text, and the editor has not passed that on. */
export function isWithheld(context: ControlContext): boolean {
  const { visit } = accountOf(context);
  if (!visit || !['textarea', 'hidden'].includes(context.control.type)) return false;
  const shown = shownWords(context).join('');
  return (
    !!(visit.hasActed || visit.wasInFrame) && shown !== visit.shown && shown !== heldWords(context).join('')
  );
}

/** Notes how the widget stands as a person comes to it, before they have changed anything. */
export function arriveAt(context: ControlContext): NonNullable<Account['visit']> {
  const account = accountOf(context);
  account.visit ??= { isStale: isStale(context), shown: shownWords(context).join(''), hasActed: false };
  return account.visit;
}
