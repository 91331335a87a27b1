import { create } from '../../binding/dom.js';
import type { HistoryEntry } from '../../store/history/versions.js';
import { say } from '../../validation/messages.js';
import type { ChangeTexts } from './change-texts.js';

/** How entries are worded. */
export interface Wording {
  texts: ChangeTexts;
  userName(id: string): string;
}

function actionText({ action }: HistoryEntry): string {
  if (action === 'create') return say('historyCreated', 'Created');
  return action === 'update' ? say('historyChanged', 'Changed') : say('historyDeleted', 'Deleted');
}

function changesTable(near: Element, { changes, action }: HistoryEntry, { texts }: Wording): HTMLElement {
  const cell = (tag: 'del' | 'ins', text: string) =>
    create(near, 'td', {}, text ? create(near, tag, {}, text) : '—');
  const rows = changes
    .filter((change) => !texts.isNoise(change))
    .map(({ path, from, to }) =>
      create(
        near,
        'tr',
        {},
        create(near, 'th', { scope: 'row' }, texts.label(path)),
        ...(action === 'create' ? [] : [cell('del', texts.value(path, from))]),
        ...(action === 'delete' ? [] : [cell('ins', texts.value(path, to))]),
      ),
    );
  const titles = [
    say('historyField', 'Field'),
    ...(action === 'create' ? [] : [say('historyBefore', 'Before')]),
    ...(action === 'delete' ? [] : [say('historyAfter', 'After')]),
  ];
  const head = create(near, 'tr', {}, ...titles.map((title) => create(near, 'th', { scope: 'col' }, title)));
  return create(near, 'table', {}, create(near, 'thead', {}, head), create(near, 'tbody', {}, ...rows));
}

/** The record as it was before the write above it. */
export function beforeView(near: Element, button: HTMLElement): HTMLElement {
  const heading = create(near, 'p', {}, create(near, 'b', {}, say('historyBefore', 'Before')));
  return create(near, 'li', {}, heading, button);
}

/** One write: what was done, by whom and when, with a table of its changes and perhaps a button. */
export function entryView(
  near: Element,
  entry: HistoryEntry,
  wording: Wording,
  button?: HTMLElement,
): HTMLElement {
  const { at, user } = entry;
  const when = at.toLocaleString(wording.texts.locale, { dateStyle: 'medium', timeStyle: 'short' });
  const heading = create(
    near,
    'p',
    {},
    create(near, 'b', {}, actionText(entry)),
    ...(user === null ? [] : [' · ', create(near, 'bdi', {}, wording.userName(user))]),
    ' · ',
    create(near, 'time', { dateTime: at.toISOString() }, when),
  );
  return create(near, 'li', {}, heading, button ?? '', changesTable(near, entry, wording));
}
