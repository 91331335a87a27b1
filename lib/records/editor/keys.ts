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

export function isKey(event: KeyboardEvent, combination: string): boolean {
  const parts = combination.toLowerCase().split('+');
  const key = parts.pop()!;
  const has = (name: string) => parts.includes(name);
  // On a Cyrillic layout, or with a Mac's Option key, the letter is known only by its place.
  const pressed =
    /^[ -~]+$/.test(event.key) && event.key !== 'Dead' ? event.key : event.code.replace('Key', '');
  return (
    pressed.toLowerCase() === key &&
    !!event.altKey === has('alt') &&
    !!(event.ctrlKey || event.metaKey) === (has('mod') || has('ctrl')) &&
    // Some layouts need Shift to type a punctuation mark at all.
    (!!event.shiftKey === has('shift') || !/\w/.test(key))
  );
}

/** An action's keys as a tooltip names them. */
export function describeKeys(keys: string | string[], isMac: boolean): string {
  return [keys]
    .flat()
    .join(', ')
    .replace(/Mod/g, isMac ? 'Cmd' : 'Ctrl')
    .replace('Escape', 'Esc');
}
