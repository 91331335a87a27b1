import { create, type Teardown } from '../../binding/dom.js';
import { watch } from '../../model/observe/watch.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { Actions } from './actions.js';
import type { Sheet } from './sheet.js';

const SEARCH_DELAY = 200;

/** Says in place of the rows that there are none, that they are on their way, or why they are not. */
export function emptyNotice<T extends object>(
  near: HTMLElement,
  { source }: Sheet<T>,
  teardown: Teardown,
): HTMLElement {
  const notice = create(near, 'div', { className: 'formbinding-notice', role: 'status' });
  teardown.add(
    watch(() => {
      const { error, isLoading, count } = source;
      near.dataset.state = error ? 'error' : isLoading ? 'loading' : count ? 'ready' : 'empty';
      notice.textContent = count
        ? ''
        : error
          ? say('notLoadedAtAll', 'The records could not be loaded.')
          : isLoading
            ? say('status-loading', 'Loading…')
            : say('empty', 'No records');
    }),
  );
  return notice;
}

/** The bar below a grid: a search box, the count or what is wrong, and the buttons. */
export function gridBar<T extends object>(
  near: HTMLElement,
  actions: Actions<T>,
  teardown: Teardown,
): HTMLElement {
  const { sheet, state } = actions;
  const { source, options, locale, active } = sheet;
  const button = (
    code: string,
    english: string,
    title: string,
    onclick: () => unknown,
    applies: () => unknown,
  ) => {
    const made = create(
      near,
      'button',
      { type: 'button', className: `formbinding-${code}`, title, onclick },
      say(code, english),
    );
    teardown.add(watch(() => (made.ariaDisabled = `${!applies()}`)));
    return made;
  };
  const message = create(near, 'span', { className: 'formbinding-message', role: 'status' });
  const retry = button(
    'retry',
    'Try again',
    '',
    () => (source.isDirty ? actions.save() : source.refresh()),
    () => true,
  );
  const bar = create(near, 'div', { className: 'formbinding-bar' }, message, retry);
  teardown.add(
    watch(() => {
      const { error, current, count } = source;
      const issues = current ? source.issuesOf(current) : [];
      const issue = issues.find(({ path }) => path === sheet.columns[active.column]?.path) ?? issues[0];
      const problem = state.problem ?? (error ? messageOf(error) : issue?.message);
      message.textContent =
        problem ??
        (count === 1
          ? say('oneRecord', '1 record')
          : say('recordCount', '{0} records', [count.toLocaleString(locale)]));
      message.classList.toggle('formbinding-problem', !!problem);
      retry.hidden = !error;
    }),
  );

  if (options.search !== false) {
    const label = say('searchRecords', 'Search');
    const box = create(near, 'input', {
      type: 'search',
      placeholder: label,
      ariaLabel: options.label ? `${label}: ${options.label}` : label,
    });
    let timer: ReturnType<typeof setTimeout> | undefined;
    box.oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(() => (state.search = box.value), source.store ? SEARCH_DELAY : 0);
    };
    box.onkeydown = (event) => void (event.key === 'Enter' && event.preventDefault());
    teardown.add(() => clearTimeout(timer));
    bar.prepend(box);
  }
  if (options.readOnly) return bar;
  if (options.canDelete !== false)
    bar.append(
      button(
        'deleteRow',
        'Delete row',
        'Ctrl+Delete',
        () => actions.deleteRows(),
        () => active.row >= 0 && active.row < source.count,
      ),
    );
  if (source.store)
    bar.append(
      button(
        'discard',
        'Discard',
        '',
        () => actions.discard(),
        () => source.isDirty,
      ),
      button(
        'save',
        'Save',
        'Ctrl+S',
        () => actions.save(),
        () => source.isDirty,
      ),
    );
  return bar;
}
