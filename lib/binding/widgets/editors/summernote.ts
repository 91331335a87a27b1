import { all } from '../../dom.js';
import { onJQuery, pluginsOf, windowOf } from '../page-globals.js';
import { editorKind } from './editor-kind.js';

interface Summernote {
  layoutInfo: { editor: [HTMLElement] };
  invoke<T>(method: string, ...parts: unknown[]): T;
  code(html?: string): string;
}

const RUNS_SCRIPT = /^(on|srcdoc$)/;
const SCRIPT_ADDRESS = /^(javascript|data:text\/html)/i;
const BLANKS = /[^!-~]/g;

/** Unlike the other editors, Summernote puts HTML into the page unfiltered, where its scripts would run. */
function withoutScripts(html: string, near: Element): string {
  const { body } = new (windowOf(near).DOMParser)().parseFromString(`<body>${html}`, 'text/html');
  for (const element of all(body, 'script,object,embed,base,meta,noscript,template,animate,set'))
    element.remove();
  for (const element of all(body, '*'))
    for (const { name, value } of [...element.attributes])
      if (RUNS_SCRIPT.test(name) || SCRIPT_ADDRESS.test(value.replace(BLANKS, '')))
        element.removeAttribute(name);
  return body.innerHTML;
}

export const summernote = editorKind<Summernote>({
  drawn: '.note-editor',
  find: (element) => pluginsOf(element).summernote as Summernote,
  get: (editor) => (editor.code() === '<p><br></p>' ? '' : editor.code()),
  copies: (editor) => [editor.code()],
  set(editor, html, element) {
    editor.code(withoutScripts(html, element));
    editor.invoke('editor.commit');
  },
  listen: (_, { typed }, element) => onJQuery(element, 'summernote.change summernote.change.codeview', typed),
  container: (editor) => editor.layoutInfo.editor[0],
  focus: (editor) => editor.invoke('editor.focus'),
});
