import { create, type Teardown } from '../../binding/dom.js';
import { watch } from '../../model/observe/watch.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { Actions } from './actions.js';
import { askAboutColumns } from './columns/columns-dialog.js';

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
  { sheet, query }: Actions<T>,
  teardown: Teardown,
): HTMLElement {
  const { options } = sheet;
  const label = say('searchRecords', 'Search');
  const box = create(near, 'input', {
    type: 'search',
    placeholder: label,
    ariaLabel: options.label ? `${label}: ${options.label}` : label,
  });
  box.oninput = () => {
    query.state.search = box.value;
  };
  // Enter would submit a form around the grid.
  box.onkeydown = (event) => {
    if (event.key === 'Enter') event.preventDefault();
  };
  teardown.add(
    watch(() => {
      if (box.value !== query.state.search) box.value = query.state.search;
    }),
  );
  return box;
}

function countText({ count, isCounting }: { count: number; isCounting: boolean }, locale?: string): string {
  if (isCounting) return say('counting', 'Counting…');
  return count === 1
    ? say('oneRecord', '1 record')
    : say('recordCount', '{0} records', [count.toLocaleString(locale)]);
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
      const { error, current } = source;
      const issues = current ? source.issuesOf(current) : [];
      const issue = issues.find(({ path }) => path === sheet.columns[active.column]?.path) ?? issues[0];
      const problem =
        state.problem ?? actions.query.state.problem ?? (error ? messageOf(error) : issue?.message);
      message.textContent = problem ?? countText(source, locale);
      message.classList.toggle('formbinding-problem', !!problem);
      retry.hidden = !error;
    }),
  );

  if (options.search !== false) bar.prepend(searchBox(near, actions, teardown));
  if (options.remember) {
    const onclick = () => void askAboutColumns(near, sheet.columnSet);
    bar.append(create(near, 'button', { type: 'button', onclick }, say('columns', 'Columns')));
  }
  if (options.readOnly) return bar;
  const change = create(near, 'button', { type: 'button', onclick: () => void actions.changeRows() });
  bar.append(change);
  teardown.add(
    watch(() => {
      const { length } = actions.selectedRows;
      change.hidden = length < 2;
      change.textContent = say('changeRows', 'Change {0} rows…', [length.toLocaleString(locale)]);
    }),
  );
  if (options.canDelete !== false) {
    const applies = () => active.row >= 0 && active.row < source.count && actions.mayDelete;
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
