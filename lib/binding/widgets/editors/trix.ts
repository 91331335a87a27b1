import type { Input } from '../../controls/control.js';
import { all } from '../../dom.js';
import { globalOf } from '../page-globals.js';
import { onEvents } from '../widget-kind.js';
import { editorKind } from './editor-kind.js';

interface Trix extends HTMLElement {
  editor?: { loadHTML(html: string): void };
  editorController: { updateInputElement(): void };
  value: string;
}

/** An editor that names no input makes one for itself, and is then the control. */
const NAMES_INPUT = '[input]:not([input^=trix-input-])';

function editorFor(element: Input): Trix | undefined {
  if (element.localName === 'trix-editor') return element as unknown as Trix;
  if (element.type !== 'hidden' && element.type !== 'textarea') return undefined;
  if (!element.id || !globalOf(element, 'Trix')) return undefined;
  const editors = all<Trix>(element.getRootNode() as ParentNode, 'trix-editor');
  return editors.find((editor) => editor.getAttribute('input') === element.id);
}

/** Trix gives out its HTML only by writing it into the input, whose own text is put back afterwards. */
function contentOf(trix: Trix, element: Input): string {
  const { value } = element;
  trix.editorController.updateInputElement();
  const content = trix.value;
  if (element.localName !== 'trix-editor') element.value = value;
  return content;
}

export const trix = editorKind<Trix>({
  selector: `trix-editor:not(${NAMES_INPUT})`,
  drawn: `trix-editor${NAMES_INPUT},trix-toolbar,[id^=trix-input-]`,
  find: editorFor,
  isReady: (trix) => !!trix.editor,
  get: contentOf,
  set: (trix, html) => trix.editor!.loadHTML(html),
  listen: (trix, { ready, typed }) => onEvents(trix, { 'trix-initialize': ready, 'trix-change': typed }),
  container: (trix) => trix,
  focus: (trix) => trix.focus(),
});
