import type { Teardown } from '../../binding/dom.js';
import type { Actions } from './actions.js';
import { copyRange } from './clipboard.js';
import { handleKey } from './keyboard.js';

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
    void actions.move(place, { extendsRange: isDrag || event.shiftKey });
  });
  const onClick = ({ type, target }: Event) => {
    const place = sheet.placeOf(target);
    if (type === 'click' && place?.row === sheet.firstRow) actions.sort(place.column);
    else if (type === 'dblclick' && place?.row === sheet.active.row) editing.begin();
  };
  teardown.listenAfter(scroller, 'click dblclick', onClick);
}

function listenToFocus<T extends object>(actions: Actions<T>, frame: HTMLElement, teardown: Teardown): void {
  const { sheet, editing } = actions;
  const { scroller } = sheet.viewport;
  const hasFocus = (area: Element) => area.contains(frame.ownerDocument.activeElement);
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

function listenToClipboard<T extends object>(actions: Actions<T>, page: Document, teardown: Teardown): void {
  const { sheet } = actions;
  teardown.listen(page, 'copy paste', (event: ClipboardEvent) => {
    if (page.activeElement !== sheet.cellAt(sheet.active) || sheet.active.row < 0) return;
    event.preventDefault();
    const data = event.clipboardData!;
    if (event.type === 'copy') {
      const result = copyRange(sheet);
      if ('text' in result) data.setData('text/plain', result.text);
      else actions.state.problem = result.problem;
    } else if (data.types.includes('text/plain')) void actions.paste(data.getData('text/plain'));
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
  listenToPointer(actions, teardown);
  listenToFocus(actions, frame, teardown);
  listenToClipboard(actions, page, teardown);
  // A form around the grid must not save, submit or move on while a cell holds text that does not convert.
  teardown.listen(page, 'formbinding:flush submit', (event) => {
    if ((event.target as Node).contains(frame) && !editing.commit()) event.preventDefault();
  });
  teardown.listen(view, 'beforeunload', (event) => {
    if (sheet.source.store && (!editing.commit() || sheet.source.isDirty)) event.preventDefault();
  });
}
