import { expect } from 'chai';
import { clickOutside, nextFrames, passThrough } from './support/contract.js';
import { ENTRIES, until, useRecords } from './support/records.js';
import { tagsFor } from './support/site.js';

const JQUERY = 'jquery/dist/jquery.min.js';
const OPTIONS =
  '<option value="a">Austria</option><option value="b">Belgium</option><option value="c">Croatia</option>';

const selectize = {
  head: tagsFor(
    JQUERY,
    '@selectize/selectize/dist/css/selectize.css',
    '@selectize/selectize/dist/js/selectize.min.js',
  ),
  start: () => void $('select').selectize(),
  async edit(page) {
    await page.click('.selectize-input');
    await page.click('.selectize-dropdown .option[data-value=c]');
    await clickOutside(page);
  },
  hides: true,
};

/** Real widgets that the library has no file for. `hides` marks those that stand in for their control. */
const WIDGETS = {
  Jodit: {
    head: tagsFor('jodit/es2021/jodit.min.css', 'jodit/es2021/jodit.min.js'),
    start: () => void Jodit.make('#body', { toolbar: false, sourceEditor: 'area', beautifyHTML: false }),
    field: 'body',
    control: '<textarea id="body"></textarea>',
    values: ['<P ALIGN=center>Old <B>bold</B><BR>text', 'plain\r\ntext', null],
    keepsTab: '.jodit-wysiwyg',
    scripted: ['<p>Set</p>', () => void (document.getElementById('body').value = '<p>Set</p>')],
    hides: true,
  },
  Selectize: {
    ...selectize,
    field: 'code',
    control: `<select id="code"><option value=""></option>${OPTIONS}</select>`,
    values: ['b', 'gone', null],
    scripted: ['c', () => $('select')[0].selectize.setValue('c')],
  },
  'jQuery Mask': {
    head: tagsFor(JQUERY, 'jquery-mask-plugin/dist/jquery.mask.min.js'),
    start: () => void $('#code').mask('(000) 000-0000', { clearIfNotMatch: true }),
    field: 'code',
    control: '<input id="code">',
    values: ['+44 20 7946 0958', 'ask Ada', '555', null],
    scripted: ['(415) 555-0123', () => void $('#code').val('(415) 555-0123')],
  },
  Pikaday: {
    head: tagsFor('pikaday/css/pikaday.css', 'pikaday/pikaday.js'),
    start: () => void new Pikaday({ field: document.getElementById('code') }),
    field: 'code',
    control: '<input id="code">',
    values: ['03/11/2024', 'soon', null],
    scripted: ['12/25/2025', () => void (document.getElementById('code').value = '12/25/2025')],
  },
};

describe('a widget that has no file', () => {
  const records = useRecords();
  const stores = (id, field, value) => until(async () => (await records.stored(id))[field], value);
  const save = () => records.site.page.evaluate(() => editor.save());
  const open = async (setUp, value, way = { entry: ENTRIES[0], isLate: false }) => {
    const id = await records.add({ [setUp.field]: value });
    return { id, page: await records.open(setUp, { ...way, id }) };
  };

  for (const [name, setUp] of Object.entries(WIDGETS)) {
    for (const isLate of [false, true]) {
      describe(`${name}, started ${isLate ? 'after' : 'before'} the binding`, () => {
        const { field, values, scripted } = setUp;
        let page, id;
        before(async () => {
          ({ page, id } = await open(setUp, values[0], { entry: ENTRIES[Number(isLate)], isLate }));
        });

        it('leaves a value byte for byte when it is tabbed through and another field is saved', async () => {
          for (const [at, value] of values.entries()) {
            if (at) id = await records.add({ [field]: value });
            if (at) await records.load(id);
            await passThrough(page, setUp);
            await nextFrames(page);
            await page.fill('#title', 'Passed');
            await page.click('#btnSave');
            await stores(id, 'title', 'Passed');
            expect((await records.stored(id))[field]).to.equal(value);
          }
        });

        it('stores a value that a script sets', async () => {
          await page.evaluate(scripted[1]);
          await save();
          await stores(id, field, scripted[0]);
        });

        if (setUp.hides) {
          it('is named by the report, by checkBinding and in the console', async () => {
            const naming = RegExp(`id="${field}".*registerAdapter`);
            const [found, ...others] = await page.evaluate(() => editor.binding.report().unknownWidgets);
            expect([found.path, others]).to.deep.equal([field, []]);
            expect(found.message).to.match(naming);
            expect(records.site.warnings.filter((text) => naming.test(text))).to.have.length(1);
            if (!isLate)
              expect(await page.evaluate(() => checkBinding(editor.root, editor.Model).text)).to.match(
                naming,
              );
          });
        }
      });
    }
  }

  const multiple = { ...selectize, field: 'tags', control: `<select id="tags" multiple>${OPTIONS}</select>` };
  const LATE = { entry: ENTRIES[1], isLate: true };

  it("refuses an edit that builds on another record's value, and says so", async () => {
    const { page } = await open(multiple, ['a'], LATE);
    const id = await records.add({ tags: [] });
    await records.load(id);
    await multiple.edit(page);
    expect(await save()).to.equal(false);
    await page.getByText('out of step with the record').waitFor();
    await stores(id, 'tags', []);
    await page.click('#btnUndo');
    await until(records.isDirty, false);
  });

  it('stores an edit while the widget shows the right record', async () => {
    const { page, id } = await open(multiple, ['a'], LATE);
    await multiple.edit(page);
    await save();
    await stores(id, 'tags', ['a', 'c']);
  });

  it('stores a single choice, which replaces whatever was showing', async () => {
    const { page, id } = await open(WIDGETS.Selectize, 'b');
    await selectize.edit(page);
    await save();
    await stores(id, 'code', 'c');
  });

  it('refuses typing in an editor that shows the record before', async () => {
    const { page } = await open(WIDGETS.Jodit, '<p>First</p>', LATE);
    const id = await records.add({ body: '<p>Second</p>' });
    await records.load(id);
    await page.locator('.jodit-wysiwyg').pressSequentially('More ');
    expect(await save()).to.equal(false);
    await page.getByText('out of step with the record').waitFor();
    await until(() => page.inputValue('#body'), /More/);
    expect(await save()).to.equal(false);
    await stores(id, 'body', '<p>Second</p>');
  });

  it('stores what is typed in an editor that shows the right record', async () => {
    const { page, id } = await open(WIDGETS.Jodit, '<p>First</p>', LATE);
    await page.locator('.jodit-wysiwyg').getByText('First').click();
    await page.keyboard.press('End');
    await page.keyboard.type(' and more');
    await until(() => page.inputValue('#body'), '<p>First and more</p>');
    await save();
    await stores(id, 'body', '<p>First and more</p>');
  });

  it('stores what is typed into a mask', async () => {
    const { page, id } = await open(WIDGETS['jQuery Mask'], '+44 20 7946 0958');
    await page.fill('#code', '6175550142');
    await page.keyboard.press('Tab');
    await save();
    await stores(id, 'code', '(617) 555-0142');
  });

  describe('that keeps its text to itself', () => {
    // Without its global, Quill is an editor like any other.
    const bundledQuill = {
      head: tagsFor('quill/dist/quill.snow.css', 'quill/dist/quill.js'),
      field: 'body',
      control: '<input type="hidden" id="body"><div id="editor-container"></div>',
      start() {
        const input = document.getElementById('body');
        const quill = new Quill('#editor-container', { theme: 'snow' });
        delete window.Quill;
        quill.clipboard.dangerouslyPasteHTML(input.value);
        window.copyText = () => (input.value = quill.root.innerHTML);
      },
    };

    it('does not let typing be lost unsaid', async () => {
      const { page } = await open(bundledQuill, '<p>First</p>', LATE);
      await page.locator('.ql-editor').pressSequentially('More ');
      expect(await save()).to.equal(false);
      await page.getByText('out of step with the record').waitFor();
    });

    it("does not store the record before's text when the page copies that back", async () => {
      const { page } = await open(bundledQuill, '<p>First</p>', LATE);
      const id = await records.add({ body: '<p>Second</p>' });
      await records.load(id);
      await page.evaluate(() => copyText());
      await page.fill('#title', 'Saved');
      expect(await save()).to.equal(true);
      await stores(id, 'body', '<p>Second</p>');
    });
  });
});
