import type { Actions } from './actions.js';
import type { Place, Sheet } from './sheet.js';

/** Where a key leads from the active cell. */
function destination<T extends object>(sheet: Sheet<T>, key: string, isFar: boolean): Place | undefined {
  const {
    active: { row, column },
    viewport,
    columns,
    source,
  } = sheet;
  const page = Math.max(Math.floor(viewport.height / viewport.rowHeight) - 1, 1);
  const forward = viewport.scroller.matches(':dir(rtl)') ? -1 : 1;
  const [lastRow, lastColumn] = [Math.max(source.count - 1, 0), columns.length - 1];
  const sideways = (step: number) => ({ row, column: isFar ? (step > 0 ? lastColumn : 0) : column + step });
  return {
    ArrowUp: { row: isFar ? 0 : row - 1, column },
    ArrowDown: { row: isFar ? lastRow : row + 1, column },
    ArrowLeft: sideways(-forward),
    ArrowRight: sideways(forward),
    PageUp: { row: Math.max(row - page, 0), column },
    PageDown: { row: row + page, column },
    Home: { row: isFar ? 0 : row, column: 0 },
    End: { row: isFar ? lastRow : row, column: lastColumn },
  }[key];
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
    // A long lookup has a search box beside its select, and Tab must reach both.
    if (
      (event.target as Element)[shiftKey ? 'previousElementSibling' : 'nextElementSibling']?.matches(
        'input,select',
      )
    )
      return false;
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
  if (key === 'Enter' || key === ' ') actions.sort(active.column);
  else if (event.shiftKey && /^Arrow(Left|Right)$/.test(key))
    sheet.resize(column, column.width + (key === 'ArrowLeft' ? -16 : 16));
  else return false;
  return true;
}

/** Handles a key as a spreadsheet would. Returns whether it was used. */
export function handleKey<T extends object>(event: KeyboardEvent, actions: Actions<T>): boolean {
  const { editing, sheet } = actions;
  const { active, columns, source } = sheet;
  const { key, shiftKey } = event;
  const isMod = (event.ctrlKey || event.metaKey) && !event.altKey;
  const letter = isMod ? key.toLowerCase() : '';
  if (event.isComposing) return false;
  // Without a store of its own, the key is left to the form around the grid.
  if (letter === 's')
    return !editing.commit() || (!!source.store && !sheet.options.readOnly && !!actions.save());
  if (editing.isOpen) return whileEditing(event, actions);
  const cell = sheet.cellAt(active);
  if (event.target !== cell) {
    // A control in a pinned cell or in a template keeps its keys, but for those that go back to the cell.
    if (key === 'Escape' || key === 'F2' || (key === 'Enter' && active.row < 0)) cell?.focus();
    return cell === cell?.ownerDocument.activeElement;
  }
  if (active.row < 0 && !isMod && inHead(event, actions)) return true;
  const place = event.altKey ? undefined : destination(sheet, key, isMod);
  if (place) void actions.move(place, shiftKey);
  else if (active.row < 0) return false;
  else if (letter === 'z') editing.undo();
  else if (letter === 'a') {
    sheet.anchor = { row: Math.max(source.count - 1, 0), column: columns.length - 1 };
    void actions.move({ row: 0, column: 0 }, true);
  } else if (key === 'Delete' && (isMod || shiftKey)) void actions.deleteRows();
  else if (key === 'Delete' || key === 'Backspace') void actions.paste('');
  else if (key === 'Escape') return actions.discardRow();
  else if (key === 'Enter' || key === 'F2') {
    if (!editing.begin()) cell!.querySelector<HTMLElement>('a,button,input')?.focus();
  } else if (key === ' ' && columns[active.column]!.field.type === 'boolean') {
    const record = source.at(active.row);
    editing.fill(active.row, active.column, [[`${!(record && columns[active.column]!.valueOf(record))}`]]);
  } else {
    // The key itself goes on into the editor, which now has the focus.
    if (!isMod && ([...key].length === 1 || key === 'Process' || key === 'Dead')) editing.begin(true);
    return false;
  }
  return true;
}
