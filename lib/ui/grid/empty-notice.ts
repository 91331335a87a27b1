import { create, type Teardown } from '../../binding/dom.js';
import { watch } from '../../model/observe/watch.js';
import { say } from '../../validation/messages.js';
import type { Sheet } from './sheet.js';

type LoadState = 'error' | 'loading' | 'ready' | 'empty';

function stateOf<T extends object>({ error, isLoading, count }: Sheet<T>['source']): LoadState {
  if (error) return 'error';
  if (isLoading) return 'loading';
  return count ? 'ready' : 'empty';
}

function noticeText(state: LoadState): string {
  if (state === 'error') return say('notLoadedAtAll', 'The records could not be loaded.');
  return state === 'loading' ? say('status-loading', 'Loading…') : say('empty', 'No records');
}

/** Says in place of the rows that there are none, that they are on their way, or why they are not. */
export function emptyNotice<T extends object>(
  near: HTMLElement,
  { source }: Sheet<T>,
  teardown: Teardown,
): HTMLElement {
  const notice = create(near, 'div', { className: 'formbinding-notice', role: 'status' });
  teardown.add(
    watch(() => {
      const state = stateOf(source);
      near.dataset.state = state;
      notice.textContent = source.count ? '' : noticeText(state);
    }),
  );
  return notice;
}
