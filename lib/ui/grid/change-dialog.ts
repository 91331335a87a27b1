import { create } from '../../binding/dom.js';
import { newRecord } from '../../binding/matching/container.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { say } from '../../validation/messages.js';
import { ask } from '../dialog.js';
import { CellEditor, containerOf } from './cell-editor.js';
import { ColumnTransfer, type Clipped } from './column-transfer.js';
import type { Sheet } from './sheet.js';

/** Asks for a column, and for the value that several records are to get in it. */
export async function askForChange<T extends object>(
  sheet: Sheet<T>,
  count: number,
): Promise<{ column: number; cell: Clipped } | undefined> {
  const near = sheet.viewport.scroller;
  const { columns, active, source, locale } = sheet;
  const editable = columns.filter((column) => !column.isReadOnly() && !column.field.key);
  if (!editable.length) return undefined;
  const chooser = create(
    near,
    'select',
    {},
    ...editable.map(({ label }) => create(near, 'option', {}, label)),
  );
  chooser.selectedIndex = Math.max(editable.indexOf(columns[active.column]!), 0);
  const valueLabel = say('newValue', 'New value');
  const holder = create(near, 'div', { className: 'formbinding-field' });
  const scratch = newRecord(source.model) as T;
  const chosen = () => editable[chooser.selectedIndex]!;
  const editorFor = () =>
    new CellEditor(holder, chosen(), chosen().field, containerOf(chosen(), scratch), valueLabel);
  let editor = editorFor();
  chooser.onchange = () => {
    editor.dispose();
    editor = editorFor();
  };
  holder.onkeydown = (event) => {
    const isInLine = (event.target as Element).matches('input:not([type=search])');
    if (event.key !== 'Enter' || !isInLine || event.isComposing || event.defaultPrevented) return;
    event.preventDefault();
    holder.closest('dialog')!.querySelector<HTMLElement>('.formbinding-change')!.click();
  };
  const fields = [
    create(
      near,
      'label',
      { className: 'formbinding-field' },
      create(near, 'span', {}, say('column', 'Column')),
      chooser,
    ),
    create(near, 'div', { className: 'formbinding-field' }, create(near, 'span', {}, valueLabel), holder),
  ];
  const question = say('changeRecords', 'Change the selected records ({0})', [count.toLocaleString(locale)]);
  const answers = { cancel: say('cancel', 'Cancel'), change: say('change', 'Change') };
  let answer;
  do answer = await ask(near, question, answers, ...fields);
  while (answer && editor.check());
  editor.dispose();
  if (!answer) return undefined;
  const column = chosen();
  const exact = {
    kind: new ColumnTransfer(column).kindOf(scratch),
    value: toJsonValue(column.valueOf(scratch)) ?? null,
  };
  return { column: columns.indexOf(column), cell: { text: '', exact } };
}
