import { create } from '../../../binding/dom.js';
import { settle } from '../../../model/observe/watch.js';
import type { Aggregate } from '../../../store/store.js';
import { say } from '../../../validation/messages.js';
import { ask } from '../../dialog.js';
import type { Column } from '../column.js';
import { arrangeChildren } from '../row-view.js';
import { totalNames } from '../totals-row.js';
import type { ColumnSet } from './column-set.js';

/** One column's line in the dialog. */
interface Line {
  element: HTMLElement;
  update(): void;
}

function lineFor<T extends object>(
  near: Element,
  column: Column<T>,
  columns: ColumnSet<T>,
  changed: () => void,
): Line {
  const { layout } = columns;
  const { label } = column;
  const doing = (change: () => void) => () => {
    change();
    changed();
  };
  const mover = (step: number, sign: string, ariaLabel: string) => {
    const move = () => {
      const all = layout.ordered(columns.all);
      const neighbour = all[all.indexOf(column) + step];
      if (neighbour) layout.move(column, neighbour, all);
    };
    return create(
      near,
      'button',
      { type: 'button', ariaLabel, title: ariaLabel, onclick: doing(move) },
      sign,
    );
  };
  const shown = create(near, 'input', {
    type: 'checkbox',
    onchange: doing(() => layout.turn('hidden', column)),
  });
  const frozen = create(near, 'input', {
    type: 'checkbox',
    ariaLabel: say('freezeColumn', 'Freeze {label}', { label }),
    onchange: doing(() => layout.turn('frozen', column)),
  });
  const totals = Object.entries({ '': say('noTotal', 'No total'), ...totalNames() });
  const total = create(
    near,
    'select',
    { ariaLabel: say('totalOf', 'Total of {label}', { label }), hidden: !column.canBeTotalled },
    ...totals.map(([value, text]) => create(near, 'option', { value }, text)),
  );
  total.onchange = doing(() => layout.setTotal(column, total.value as Aggregate | ''));
  const element = create(
    near,
    'li',
    {},
    create(near, 'label', {}, shown, ' ', label),
    total,
    create(near, 'label', {}, frozen, ' ', say('freeze', 'Freeze')),
    mover(-1, '↑', say('moveEarlier', 'Move {label} earlier', { label })),
    mover(1, '↓', say('moveLater', 'Move {label} later', { label })),
  );
  const update = () => {
    shown.checked = !layout.isHidden(column);
    shown.disabled = shown.checked && columns.shown.length === 1;
    frozen.checked = layout.isFrozen(column);
    total.value = layout.totalOf(column) ?? '';
  };
  return { element, update };
}

/** Lets a person hide, move, freeze and total a grid's columns. Each change shows at once. */
export async function askAboutColumns<T extends object>(near: Element, columns: ColumnSet<T>): Promise<void> {
  const list = create(near, 'ul', { className: 'formbinding-columns' });
  const draw = () => {
    settle();
    const ordered = columns.layout.ordered(columns.all).map((column) => lines.get(column)!);
    for (const line of ordered) line.update();
    arrangeChildren(
      list,
      ordered.map(({ element }) => element),
    );
  };
  const lines = new Map(columns.all.map((column) => [column, lineFor(near, column, columns, draw)]));
  draw();
  const answers = { resetColumns: say('resetColumns', 'Reset'), done: say('done', 'Done') };
  const answer = await ask(near, say('columns', 'Columns'), answers, list);
  if (answer === 'resetColumns') columns.reset();
}
