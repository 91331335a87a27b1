import { globalOf, windowOf } from '../page-globals.js';
import { onEach, type Emitter } from '../widget-kind.js';
import { editorKind } from './editor-kind.js';

interface TinyMce extends Emitter {
  initialized?: boolean;
  undoManager: { reset(): void };
  getElement(): Element;
  getContainer(): HTMLElement;
  getContent(): string;
  setContent(html: string): void;
  focus(): void;
}

/** Keys that are pressed in the editor's frame do not reach the page, where Ctrl+S is listened for. */
function passOnShortcut(event: KeyboardEvent, element: Element): void {
  if (event.defaultPrevented || !(event.ctrlKey || event.metaKey || event.altKey)) return;
  const copy = new (windowOf(element).KeyboardEvent)('keydown', event);
  if (!element.dispatchEvent(copy)) event.preventDefault();
}

export const tinyMce = editorKind<TinyMce>({
  drawn: '.tox',
  find: (element) =>
    globalOf<{ get?(): TinyMce[] }>(element, 'tinymce')
      ?.get?.()
      .find((editor) => editor.getElement() === element),
  isReady: (editor) => !!editor.initialized,
  get: (editor) => editor.getContent(),
  set(editor, html) {
    editor.setContent(html);
    editor.undoManager.reset();
  },
  listen: (editor, { ready, typed, left }, element) =>
    onEach(editor, {
      init: ready,
      // An empty editor's first key, and toolbar commands, fire no `input`.
      'input change keyup undo redo SetContent': typed,
      blur: left,
      keydown: (event: KeyboardEvent) => passOnShortcut(event, element),
    }),
  container: (editor) => editor.getContainer(),
  focus: (editor) => editor.focus(),
});
