import type { Input } from '../../controls/control.js';
import { all } from '../../dom.js';
import { mayHoldText } from '../hidden-text.js';
import { globalOf } from '../page-globals.js';
import { onEach, type Emitter } from '../widget-kind.js';
import { editorKind } from './editor-kind.js';

interface Quill extends Emitter {
  container: HTMLElement;
  root: HTMLElement;
  clipboard: { convert(content: { html: string }): unknown };
  history: { clear(): void };
  getLength(): number;
  getText(): string;
  getContents(): unknown;
  getSemanticHTML(): string;
  setContents(delta: unknown): void;
  focus(): void;
}

const DELTA = /^\{\s*"ops"\s*:/;
/** Quill 2.0.3 writes every space as `&nbsp;`. Only those in a run need to be. */
const LONE_SPACE = /(?<!&nbsp;)&nbsp;(?!&nbsp;)/g;

/** The editors whose page stores Quill's own JSON, and not HTML. */
const storesDelta = new WeakSet<Quill>();

const wordsOf = (name: string) => name.toLowerCase().replace(/quill|editor|container|[\W_]/g, '');

/** Quill does not know the input that a page copies it into, so that goes by names, and then by places. */
function inputOf(container: Element, scope: ParentNode): Input | undefined {
  const inputs = all<Input>(scope, 'input,textarea').filter(mayHoldText);
  const name = wordsOf(container.id);
  const before = container.previousElementSibling;
  const neighbours = [
    before?.classList.contains('ql-toolbar') ? before.previousElementSibling : before,
    container.nextElementSibling,
  ];
  return [
    inputs.filter((input) => name && [input.id, input.name].some((own) => wordsOf(own).endsWith(name))),
    inputs.filter((input) => input.parentElement === container.parentElement),
    inputs.filter((input) => neighbours.includes(input)),
    inputs,
  ].find((found) => found.length === 1)?.[0];
}

function editorFor(element: Input): Quill | undefined {
  const Quill = globalOf<{ find?(container: Element): Quill }>(element, 'Quill');
  if (!Quill?.find || !mayHoldText(element)) return undefined;
  const scope = element.closest('form') ?? element.ownerDocument;
  const [container, rival] = all(scope, '.ql-container').filter((each) => inputOf(each, scope) === element);
  return container && !rival ? Quill.find(container) : undefined;
}

function deltaOf(quill: Quill, text: string): unknown {
  try {
    if (DELTA.test(text)) {
      const delta: unknown = JSON.parse(text);
      storesDelta.add(quill);
      return delta;
    }
  } catch {
    // It only starts like JSON, and is shown as the text that it is.
  }
  return quill.clipboard.convert({ html: text });
}

export const quill = editorKind<Quill>({
  drawn: '.ql-toolbar,.ql-container',
  find: editorFor,
  get(quill) {
    if (quill.getLength() <= 1) return '';
    if (storesDelta.has(quill)) return JSON.stringify(quill.getContents());
    return quill.getSemanticHTML().replace(LONE_SPACE, ' ');
  },
  copies: (quill) => [
    quill.root.innerHTML,
    quill.getSemanticHTML(),
    quill.getText(),
    JSON.stringify(quill.getContents()),
  ],
  set(quill, text) {
    quill.setContents(deltaOf(quill, text));
    quill.history.clear();
  },
  // The page's own listener, which may come after this one, says how it spells the text.
  listen: (quill, { typed }) => onEach(quill, { 'text-change': () => queueMicrotask(typed) }),
  container: (quill) => quill.container,
  focus: (quill) => quill.focus(),
});
