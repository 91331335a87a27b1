import { propertyOf } from '../page-globals.js';
import { onEach, type Emitter } from '../widget-kind.js';
import { editorKind } from './editor-kind.js';

interface CodeMirror extends Emitter {
  /** Only an editor that was made with `fromTextArea` has this. */
  getTextArea?(): Element;
  getWrapperElement(): HTMLElement;
  getValue(): string;
  setValue(text: string): void;
  clearHistory(): void;
  focus(): void;
}

function editorAfter(element: Element): CodeMirror | undefined {
  if (element.localName !== 'textarea') return undefined;
  // Editors that are built on CodeMirror wrap it in an element of their own.
  const next = element.nextElementSibling;
  const editor = propertyOf<CodeMirror>(next?.querySelector('.CodeMirror') ?? next, 'CodeMirror');
  return editor?.getTextArea?.() === element ? editor : undefined;
}

export const codeMirror = editorKind<CodeMirror>({
  drawn: '.CodeMirror',
  find: editorAfter,
  get: (editor) => editor.getValue(),
  set(editor, text) {
    editor.setValue(text);
    editor.clearHistory();
  },
  listen: (editor, { typed }) => onEach(editor, { changes: typed }),
  container: (editor) => editor.getWrapperElement(),
  focus: (editor) => editor.focus(),
});
