import { create, type Teardown } from '../../binding/dom.js';
import { watch } from '../../model/observe/watch.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { Actions } from './actions.js';

const SEARCH_DELAY = 200;

interface BarButton {
  /** The code of its text, which names its class too. */
  code: string;
  english: string;
  shortcut?: string;
  run(): unknown;
  /** Default: always. */
  applies?(): boolean;
}

function searchBox<T extends object>(
  near: HTMLElement,
  { sheet, state }: Actions<T>,
  teardown: Teardown,
): HTMLElement {
  const { source, options } = sheet;
  const label = say('searchRecords', 'Search');
  const box = create(near, 'input', {
    type: 'search',
    placeholder: label,
    ariaLabel: options.label ? `${label}: ${options.label}` : label,
  });
  const search = () => {
    state.search = box.value;
  };
  let timer: ReturnType<typeof setTimeout> | undefined;
  box.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(search, source.store ? SEARCH_DELAY : 0);
  };
  // Enter would submit a form around the grid.
  box.onkeydown = (event) => {
    if (event.key === 'Enter') event.preventDefault();
  };
  teardown.add(() => clearTimeout(timer));
  return box;
}

/** The bar below a grid: a search box, the count or what is wrong, and the buttons. */
export function gridBar<T extends object>(
  near: HTMLElement,
  actions: Actions<T>,
  teardown: Teardown,
): HTMLElement {
  const { sheet, state } = actions;
  const { source, options, locale, active } = sheet;
  const button = ({ code, english, shortcut = '', run, applies = () => true }: BarButton) => {
    const className = `formbinding-${code}`;
    const element = create(
      near,
      'button',
      { type: 'button', className, title: shortcut, onclick: run },
      say(code, english),
    );
    teardown.add(
      watch(() => {
        element.ariaDisabled = `${!applies()}`;
      }),
    );
    return element;
  };
  const message = create(near, 'span', { className: 'formbinding-message', role: 'status' });
  const retry = button({
    code: 'retry',
    english: 'Try again',
    run: () => (source.isDirty ? actions.save() : source.refresh()),
  });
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

  if (options.search !== false) bar.prepend(searchBox(near, actions, teardown));
  if (options.readOnly) return bar;
  if (options.canDelete !== false) {
    const applies = () => active.row >= 0 && active.row < source.count;
    const run = () => actions.deleteRows();
    bar.append(button({ code: 'deleteRow', english: 'Delete row', shortcut: 'Ctrl+Delete', run, applies }));
  }
  if (source.store) {
    const applies = () => source.isDirty;
    bar.append(
      button({ code: 'discard', english: 'Discard', run: () => actions.discard(), applies }),
      button({ code: 'save', english: 'Save', shortcut: 'Ctrl+S', run: () => actions.save(), applies }),
    );
  }
  return bar;
}
