import type { Teardown } from '../../binding/dom.js';
import type { Actions } from './actions.js';
import { clippedCells, copyCells } from './clipboard.js';
import { handleKey } from './keyboard.js';
import { focusedNear, mark } from './row-view.js';

function listenToPointer<T extends object>(actions: Actions<T>, teardown: Teardown): void {
  const { sheet, editing } = actions;
  const { scroller } = sheet.viewport;
  teardown.listen(scroller, 'mousedown mouseover', (event: MouseEvent) => {
    const place = sheet.placeOf(event.target);
    if (!place || (event.target as Element).closest('[data-editing],a,button,input,select,textarea')) return;
    const isDrag = event.type === 'mouseover';
    if (isDrag && (event.buttons !== 1 || place.row < 0 || !sheet.cellAt(sheet.active)?.matches(':focus')))
      return;
    event.preventDefault();
    const addsRow = !isDrag && (event.ctrlKey || event.metaKey) && place.row >= 0;
    if (addsRow) void actions.turnRow(place);
    else void actions.move(place, { extendsRange: isDrag || event.shiftKey });
  });
  const onClick = ({ type, target }: Event) => {
    const place = sheet.placeOf(target);
    if (type === 'click' && place?.row === sheet.firstRow) actions.sort(place.column);
    else if (place?.row !== sheet.active.row) return;
    else if ((target as Element).matches('.formbinding-gutter')) actions.open();
    else if (type === 'dblclick' && !editing.begin() && !editing.isOpen) actions.open();
  };
  teardown.listenAfter(scroller, 'click dblclick', onClick);
}

/** A header that is dragged onto another takes its place. */
function listenToHeaders<T extends object>(actions: Actions<T>, teardown: Teardown): void {
  const { sheet } = actions;
  const { head } = sheet.viewport;
  let dragged: number | undefined;
  teardown.listen(head, 'mousedown mouseup', ({ type, target }: MouseEvent) => {
    const place = sheet.placeOf(target);
    const column = place?.row === sheet.firstRow ? place.column : undefined;
    if (type === 'mouseup' && dragged !== undefined && column !== undefined)
      actions.moveColumn(dragged, column);
    dragged = type === 'mousedown' ? column : undefined;
    mark(head, 'data-dragging', dragged !== undefined);
  });
  teardown.listenAfter(head, 'mouseleave', () => {
    dragged = undefined;
    mark(head, 'data-dragging', false);
  });
}

function listenToFocus<T extends object>(actions: Actions<T>, frame: HTMLElement, teardown: Teardown): void {
  const { sheet, editing } = actions;
  const { scroller } = sheet.viewport;
  const hasFocus = (area: Element) => area.contains(focusedNear(frame));
  teardown.listen(scroller, 'focusin', (event) => {
    const place = sheet.placeOf(event.target);
    if (place && place.row < 0 && editing.commit()) Object.assign(sheet.active, place);
  });
  // Only a moment later is it known whether the focus has gone elsewhere, or the window merely to the back.
  teardown.listen(frame, 'focusout', () =>
    setTimeout(() => {
      if (!hasFocus(scroller) && editing.commit() && !hasFocus(frame)) actions.visit(undefined);
    }),
  );
}

/** Nothing else types into a control so that its own undo still works. */
function insertText(near: Element, text: string): void {
  near.ownerDocument.execCommand('insertText', false, text);
}

function listenToClipboard<T extends object>(actions: Actions<T>, page: Document, teardown: Teardown): void {
  const { sheet, editing } = actions;
  teardown.listen(page, 'copy paste', (event: ClipboardEvent) => {
    const cell = sheet.cellAt(sheet.active);
    const focused = cell && focusedNear(cell);
    if (!cell?.contains(focused!) || sheet.active.row < 0) return;
    const clipboard = event.clipboardData!;
    const cells = event.type === 'paste' ? clippedCells(clipboard) : undefined;
    if (focused === cell) {
      event.preventDefault();
      if (event.type === 'copy') actions.state.problem = copyCells(sheet, clipboard);
      else if (cells) void actions.paste(cells);
    } else if (editing.isOpen && cells?.flat().length === 1) {
      // An editor gets the cell's own text, without what guards it in a spreadsheet.
      event.preventDefault();
      insertText(cell, cells[0]![0]!.text);
    }
  });
}

/** Text may come with no key that tells of it, as from an input method. The active cell is editable so that it does come. */
function listenToTyping<T extends object>({ sheet, editing }: Actions<T>, teardown: Teardown): void {
  const { scroller } = sheet.viewport;
  teardown.listen(scroller, 'compositionstart beforeinput', (event: InputEvent) => {
    if (event.target !== sheet.cellAt(sheet.active)) return;
    const isComposing = event.type === 'compositionstart';
    if (!isComposing) event.preventDefault();
    const isText = isComposing || event.inputType === 'insertText';
    // A composition goes on in the editor, which now has the focus.
    if (isText && editing.begin({ selectsText: true }) && !isComposing)
      insertText(scroller, event.data ?? '');
  });
}

/** Connects a grid to its page. */
export function listenToPage<T extends object>(
  actions: Actions<T>,
  frame: HTMLElement,
  teardown: Teardown,
): void {
  const { sheet, editing } = actions;
  const { scroller } = sheet.viewport;
  const page = frame.ownerDocument;
  const view = page.defaultView!;
  const resizing = new view.ResizeObserver(() => sheet.layOutAndDraw());
  resizing.observe(scroller);
  teardown.add(() => resizing.disconnect());
  teardown.listenAfter(scroller, 'scroll', () => sheet.draw());
  const onKey = (event: KeyboardEvent) => {
    if (handleKey(event, actions)) event.preventDefault();
  };
  teardown.listenAfter(scroller, 'keydown', onKey);
  listenToTyping(actions, teardown);
  listenToPointer(actions, teardown);
  if (sheet.options.remember) listenToHeaders(actions, teardown);
  listenToFocus(actions, frame, teardown);
  listenToClipboard(actions, page, teardown);
  // A form around the grid must not save, submit or move on while a cell holds text that does not convert.
  for (const root of new Set([page, frame.getRootNode()])) {
    teardown.listen(root, 'formbinding:flush submit', (event) => {
      if ((event.target as Node).contains(frame) && !editing.commit()) event.preventDefault();
    });
  }
  teardown.listen(view, 'beforeunload', (event) => {
    if (sheet.source.store && (!editing.commit() || sheet.source.isDirty)) event.preventDefault();
  });
}
