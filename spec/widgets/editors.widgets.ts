import { keepsContract } from './support/contract.js';
import { useRecords } from './support/records.js';
import { tagsFor } from './support/site.js';

const TEXTAREA = '<textarea id="body" name="body"></textarea>';
const OLD_HTML = "<P ALIGN=center>Old &amp; <B>bold</B><BR>\r\n<FONT color='red'>red</FONT><blink>!</blink>";

/** What editors of HTML share. `area` gives the element that is typed in. */
function htmlEditor(area, { typed = '<p>First and more</p>', ...setUp }) {
  const typeAtEnd = async (page) => {
    await area(page).click();
    await page.keyboard.press('Control+End');
    await page.keyboard.type(' and more');
  };
  return {
    field: 'body',
    control: TEXTAREA,
    values: [
      ['<p>First</p>', 'First'],
      ['<p>Second <strong>one</strong></p>', 'Second one'],
    ],
    odd: [OLD_HTML, 'plain\ntext  with <b>no</b> paragraph'],
    shown: async (page) => (await area(page).innerText()).replace(/[\u200b\ufeff]/g, '').trim(),
    edits: [[typeAtEnd, typed]],
    scripted: [() => void (document.getElementById('body').value = '<P>Set</P>'), '<P>Set</P>'],
    ...setUp,
  };
}

const quill = (start, typed = undefined) =>
  htmlEditor((page) => page.locator('.ql-editor'), {
    head: tagsFor('quill/dist/quill.snow.css', 'quill/dist/quill.js'),
    control: '<input type="hidden" id="body" name="body"><div id="editor-container"></div>',
    keepsTab: '.ql-editor',
    start,
    typed,
  });

const EDITORS = {
  TinyMCE: htmlEditor((page) => page.frameLocator('.tox iframe').locator('body'), {
    head: tagsFor('tinymce/tinymce.min.js'),
    start: () => tinymce.init({ selector: '#body', license_key: 'gpl', height: 200, promotion: false }),
    popUp: { open: (page) => page.getByRole('menuitem', { name: 'Format' }).click(), selector: '.tox-menu' },
  }),
  'CKEditor 5': htmlEditor((page) => page.locator('.ck-editor__editable'), {
    head: tagsFor('ckeditor5/dist/browser/ckeditor5.css', 'ckeditor5/dist/browser/ckeditor5.umd.js'),
    start() {
      const { ClassicEditor, Essentials, Paragraph, Bold, Heading } = CKEDITOR;
      return ClassicEditor.create({
        attachTo: document.getElementById('body'),
        licenseKey: 'GPL',
        plugins: [Essentials, Paragraph, Bold, Heading],
        toolbar: ['heading', 'bold'],
      });
    },
    popUp: {
      open: (page) => page.click('.ck-heading-dropdown > button'),
      selector: '.ck-dropdown__panel-visible',
    },
  }),
  'Quill, copied on each change': quill(() => {
    const input = document.getElementById('body');
    const quill = new Quill('#editor-container', { theme: 'snow' });
    quill.on('text-change', () => (input.value = quill.root.innerHTML));
  }),
  'Quill, copied on submit': quill(() => {
    const quill = new Quill('#editor-container', { theme: 'snow' });
    document.forms[0].addEventListener('submit', () => {
      document.getElementById('body').value = quill.root.innerHTML;
    });
  }),
  Trix: htmlEditor((page) => page.locator('trix-editor'), {
    head: tagsFor('trix/dist/trix.css'),
    control: '<input type="hidden" id="body" name="body"><trix-editor input="body"></trix-editor>',
    start: () =>
      new Promise((done) => {
        addEventListener('trix-initialize', done);
        const src = '/packages/trix/dist/trix.umd.min.js';
        document.head.append(Object.assign(document.createElement('script'), { src }));
      }),
    values: [
      ['<div>First</div>', 'First'],
      ['<div>Second <strong>one</strong></div>', 'Second one'],
    ],
    typed: '<div>First and more</div>',
    popUp: {
      async open(page) {
        await page.click('trix-editor');
        await page.click('[data-trix-attribute=href]');
      },
      selector: '.trix-dialog--link',
    },
  }),
  Summernote: htmlEditor((page) => page.locator('.note-editable'), {
    head: tagsFor(
      'jquery/dist/jquery.min.js',
      'summernote/dist/summernote-lite.min.css',
      'summernote/dist/summernote-lite.min.js',
    ),
    start: () => void $('#body').summernote({ toolbar: [['font', ['bold']]] }),
    odd: [
      OLD_HTML,
      '<img src="none" onerror="throw new Error(\'ran\')"><script>throw new Error("ran")</script>',
    ],
    keepsTab: '.note-editable',
  }),
  'CodeMirror 5': htmlEditor((page) => page.locator('.CodeMirror-code'), {
    head: tagsFor('codemirror/lib/codemirror.css', 'codemirror/lib/codemirror.js'),
    start: () => void CodeMirror.fromTextArea(document.getElementById('body')),
    values: [
      ['a = 1\r\nb = 2', 'a = 1\nb = 2'],
      ['Second', 'Second'],
    ],
    typed: 'a = 1\r\nb = 2 and more',
    odd: ['mixed\r\nline\nends\r\t'],
    keepsTab: '.CodeMirror',
  }),
};

describe('editors', () => keepsContract(useRecords(), EDITORS, { variants: /on submit/ }));
