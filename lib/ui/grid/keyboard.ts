import type { Actions } from './actions.js';
import { focusedNear } from './row-view.js';
import type { Place } from './selection.js';
import type { Sheet } from './sheet.js';

const COMPOSING = 229;

/** The letter of a shortcut. A layout with no Latin letters has its shortcuts where an American keyboard does. */
function letterOf({ key, code }: KeyboardEvent): string {
  const isOtherScript = key.length === 1 && !/\p{ASCII}/u.test(key);
  return (isOtherScript ? code.replace('Key', '') : key).toLowerCase();
}

/** With Ctrl, or Cmd on a Mac. Ctrl with Alt is AltGr, which types a character. */
function hasControlKey({ ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return (ctrlKey || metaKey) && !altKey;
}

/** Whether a key types a character, or starts one by an input method or an accent. */
function isTyping({ key }: KeyboardEvent): boolean {
  return [...key].length === 1 || key === 'Process' || key === 'Dead';
}

/** Where a key leads from the active cell. With Ctrl it goes all the way. */
function destination<T extends object>(sheet: Sheet<T>, event: KeyboardEvent): Place | undefined {
  const isFar = hasControlKey(event);
  const {
    active: { row, column },
    viewport,
    columns,
    source,
  } = sheet;
  const page = Math.max(Math.floor(viewport.height / viewport.rowHeight) - 1, 1);
  const forward = viewport.scroller.matches(':dir(rtl)') ? -1 : 1;
  const lastRow = Math.max(source.count - 1, 0);
  const lastColumn = columns.length - 1;
  const sideways = (step: number) => {
    const edge = step > 0 ? lastColumn : 0;
    return { row, column: isFar ? edge : column + step };
  };
  return {
    ArrowUp: { row: isFar ? 0 : row - 1, column },
    ArrowDown: { row: isFar ? lastRow : row + 1, column },
    ArrowLeft: sideways(-forward),
    ArrowRight: sideways(forward),
    PageUp: { row: Math.max(row - page, 0), column },
    PageDown: { row: row + page, column },
    Home: { row: isFar ? 0 : row, column: 0 },
    End: { row: isFar ? lastRow : row, column: lastColumn },
  }[event.key];
}

function whileEditing<T extends object>(event: KeyboardEvent, actions: Actions<T>): boolean {
  const { editing } = actions;
  const { key, shiftKey, altKey } = event;
  const {
    active: { row, column },
    columns,
  } = editing.sheet;
  const step = shiftKey ? -1 : 1;
  if (key === 'Escape') editing.cancel();
  else if (key === 'F2') editing.commit();
  else if (key === 'Enter') {
    if ((shiftKey || altKey) && (event.target as Element).localName === 'textarea') return false;
    if (editing.commit()) void actions.move({ row: Math.max(row + step, 0), column });
  } else if (key === 'Tab') {
    // An editor may have several controls, as a long lookup has a search box, and Tab must reach them all.
    const controls = [...editing.sheet.cellAt({ row, column })!.querySelectorAll('input,select')];
    if (controls[controls.indexOf(event.target as Element) + step]) return false;
    const editable = columns.flatMap((each, at) => (each.isReadOnly() ? [] : [at]));
    const next = editable[editable.indexOf(column) + step];
    if (editing.commit())
      void actions.move(
        next === undefined
          ? { row: Math.max(row + step, 0), column: editable.at(shiftKey ? -1 : 0)! }
          : { row, column: next },
      );
  } else return false;
  return true;
}

function inHead<T extends object>(event: KeyboardEvent, actions: Actions<T>): boolean {
  const { sheet } = actions;
  const { key } = event;
  const { active, columns, firstRow } = sheet;
  const column = columns[active.column]!;
  if (active.row > firstRow) {
    const control = sheet.cellAt(active)?.querySelector<HTMLElement>('input,select,textarea');
    if (key === 'Enter' || key === 'F2' || key.length === 1) control?.focus();
    return key === 'Enter' || key === 'F2';
  }
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (key === 'Enter' || key === ' ') actions.sort(active.column);
  else if (step && event.shiftKey && event.altKey) actions.moveColumn(active.column, active.column + step);
  else if (step && event.shiftKey) sheet.columnSet.resize(column, column.width + step * 16);
  else return false;
  return true;
}

function onSaveKey<T extends object>(actions: Actions<T>): boolean {
  const { editing, sheet } = actions;
  if (!editing.commit()) return true;
  // Without a store of its own, the key is left to the form around the grid.
  if (!sheet.source.store || sheet.options.readOnly) return false;
  void actions.save();
  return true;
}

/** Handles a key as a spreadsheet would. Returns whether it was used. */
export function handleKey<T extends object>(event: KeyboardEvent, actions: Actions<T>): boolean {
  const { editing, sheet } = actions;
  const { active, columns, source } = sheet;
  const { key, shiftKey } = event;
  const isCommand = hasControlKey(event);
  const letter = isCommand ? letterOf(event) : '';
  // Safari ends a composition before the key that ends it, and marks that key by its code alone.
  if (event.isComposing || (event.keyCode === COMPOSING && editing.isOpen)) return false;
  if (letter === 's') return onSaveKey(actions);
  if (editing.isOpen) return whileEditing(event, actions);
  const cell = sheet.cellAt(active);
  if (event.target !== cell) {
    // A control in a pinned cell or in a template keeps its keys, but for those that go back to the cell.
    if (key === 'Escape' || key === 'F2' || (key === 'Enter' && active.row < 0)) cell?.focus();
    return !!cell && cell === focusedNear(cell);
  }
  if (active.row < 0 && !isCommand && inHead(event, actions)) return true;
  const place = event.altKey ? undefined : destination(sheet, event);
  if (place) void actions.move(place, { extendsRange: shiftKey });
  else if (active.row < 0) return false;
  else if (letter === 'z') editing.undo();
  else if (letter === 'a') {
    const last = { row: Math.max(source.count - 1, 0), column: columns.length - 1 };
    void actions.move({ row: 0, column: 0 }, { extendsRange: true, from: last });
  } else if (key === 'Delete' && (isCommand || shiftKey)) void actions.deleteRows();
  else if (key === 'Delete' || key === 'Backspace') void actions.paste([[{ text: '' }]]);
  else if (key === 'Escape') return actions.discardRow();
  else if (key === 'Enter' && event.altKey && sheet.options.onOpen) actions.open();
  else if (key === 'Enter' || key === 'F2') {
    if (editing.begin()) return true;
    const control = cell!.querySelector<HTMLElement>('a,button,input');
    if (control) control.focus();
    else if (key === 'Enter') actions.open();
  } else if (key === ' ' && columns[active.column]!.field.type === 'boolean') {
    const record = source.at(active.row);
    const isTicked = record && columns[active.column]!.valueOf(record);
    if (record || active.row === source.count)
      editing.fill(active.column, [{ record, cells: [{ text: `${!isTicked}` }] }]);
  } else {
    // The key itself goes on into the editor, which now has the focus.
    if (!isCommand && isTyping(event)) editing.begin({ selectsText: true });
    return false;
  }
  return true;
}
