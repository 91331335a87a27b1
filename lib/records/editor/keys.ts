/** The keys for each action, such as `Mod+S`. `Mod` is Ctrl or Cmd. An empty list turns one off. */
export type Keys = Record<'save' | 'undo' | 'ditto' | 'new' | 'delete', string | string[]>;

/** Access has Ctrl+Plus and Ctrl+Minus for new and delete, but in a browser those zoom. */
export const DEFAULT_KEYS: Keys = {
  save: ['Mod+S', 'Shift+Enter'],
  undo: 'Escape',
  ditto: "Mod+'",
  new: 'Alt+Shift+N',
  delete: 'Alt+Shift+D',
};

const PRINTABLE_ASCII = /^[ -~]+$/;
const LETTER_OR_DIGIT = /\w/;
const APPLE_PLATFORM = /Mac|iP/;

/** On a Cyrillic layout, or with a Mac's Option key, the letter is known only by its place. */
function pressedKey({ key, code }: KeyboardEvent): string {
  const isKnown = PRINTABLE_ASCII.test(key) && key !== 'Dead';
  return (isKnown ? key : code.replace('Key', '')).toLowerCase();
}

function isCombination(event: KeyboardEvent, combination: string): boolean {
  const modifiers = combination.toLowerCase().split('+');
  const key = modifiers.pop()!;
  const has = (name: string) => modifiers.includes(name);
  return (
    pressedKey(event) === key &&
    !!event.altKey === has('alt') &&
    !!(event.ctrlKey || event.metaKey) === (has('mod') || has('ctrl')) &&
    // Some layouts need Shift to type a punctuation mark at all.
    (!!event.shiftKey === has('shift') || !LETTER_OR_DIGIT.test(key))
  );
}

export function actionForKey(event: KeyboardEvent, keys: Keys): keyof Keys | undefined {
  return (Object.keys(keys) as (keyof Keys)[]).find((action) =>
    [keys[action]].flat().some((combination) => isCombination(event, combination)),
  );
}

/** An action's keys as a tooltip names them. */
export function describeKeys(keys: string | string[], page: Document): string {
  const isApple = APPLE_PLATFORM.test(page.defaultView?.navigator.platform ?? '');
  return [keys]
    .flat()
    .join(', ')
    .replace(/Mod/g, isApple ? 'Cmd' : 'Ctrl')
    .replace('Escape', 'Esc');
}
