import { propertyOf } from '../page-globals.js';
import { onEach, type Emitter } from '../widget-kind.js';
import { editorKind } from './editor-kind.js';

interface CkEditor extends Emitter {
  state: string;
  sourceElement?: Element;
  model: { document: Emitter };
  ui: { element: HTMLElement };
  getData(): string;
  setData(html: string): void;
  focus(): void;
}

/** CKEditor 5 puts itself after the textarea, and its instance on the element that is typed in. */
function editorAfter(element: Element): CkEditor | undefined {
  const next = element.nextElementSibling;
  if (!next?.classList.contains('ck-editor')) return undefined;
  const editor = propertyOf<CkEditor>(next.querySelector('.ck-editor__editable'), 'ckeditorInstance');
  return editor?.sourceElement === element ? editor : undefined;
}

export const ckEditor = editorKind<CkEditor>({
  drawn: '.ck-editor',
  find: editorAfter,
  isReady: (editor) => editor.state === 'ready',
  get: (editor) => editor.getData(),
  set: (editor, html) => editor.setData(html),
  listen(editor, { ready, typed }) {
    const stops = [
      onEach(editor, { 'change:state': ready }),
      onEach(editor.model.document, { 'change:data': typed }),
    ];
    return () => stops.forEach((stop) => stop());
  },
  container: (editor) => editor.ui.element,
  focus: (editor) => editor.focus(),
});
