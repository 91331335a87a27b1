import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { createHandler, Repository, toNodeListener } from 'formbinding/server';
import { useFiles } from '../server/files/files-kit.js';
import { Dossier, dossier, exhibit, pdf } from '../store/attachment-contract.js';
import { eventually, expectAccessible, messageAt, useChromium } from '../support/chromium.js';

const PICTURE = readFileSync('docs/customer.png');
const picture = () => new File([PICTURE], 'shot.png', { type: 'image/png' });
const pick = (name, text = '%PDF', mimeType = 'application/pdf') => ({
  name,
  mimeType,
  buffer: Buffer.from(text),
});
const FIELDS = `<input id="txtTitle"> <label>Scan <input type="file" id="fileScan"></label> <input type="file" name="extras">
  <template id="exhibits"><p><input type="file" name="photo"><button type="button" data-remove>Drop</button></p></template>
  <button id="addExhibit">+</button> <button id="btnSave">Save</button> <button id="btnUndo">Undo</button>`;
const POLICY = {
  'content-security-policy': "default-src 'self'; img-src 'self' blob:; require-trusted-types-for 'script'",
};

describe('an attachment in a form', () => {
  const kit = useChromium();
  const files = useFiles('SQLite');
  let store, api;
  beforeEach(() => {
    store = new Repository(files.knex, Dossier);
    api = toNodeListener(createHandler({ knex: files.knex, models: [Dossier], authorize: () => true }));
    kit.api = api;
  });

  /** A page with nothing but the script tag. */
  const visit = async (id = '', fields = FIELDS) => {
    const page = await kit.newPage();
    const html = `<!doctype html><html lang="en"><meta charset="utf-8"><script src="/formbinding.min.js"></script>
      <form data-formbinding="/api/dossiers" data-drafts="ann">${fields}</form>`;
    await page.goto(`${kit.serve(html, POLICY)}?id=${id}`);
    await page.waitForSelector('.formbinding-files', { state: 'attached' });
    return page;
  };
  const shown = (page) =>
    page.$$eval('.formbinding-file', (items) =>
      items.map(({ textContent }) => textContent.replace(/\s+/g, ' ')),
    );
  const downloadOf = async (page, name) => {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name }).click(),
    ]);
    return [download.suggestedFilename(), readFileSync(await download.path(), 'utf8')];
  };
  const storedText = async (path) => (await store.download((await store.find())[0].id, path)).text();

  it('is saved, shown with its size, downloaded, removed and brought back by undo', async () => {
    const page = await visit();
    expect(await page.getAttribute('#fileScan', 'accept')).to.equal('application/pdf, .txt');
    await page.setInputFiles('#fileScan', pick('<b>März.pdf'));
    await eventually(() => shown(page), ['<b>März.pdf 4 B Not saved yet Remove']);
    await page.click('#btnSave');
    await eventually(() => shown(page), ['<b>März.pdf 4 B Remove']);
    expect([await storedText('scan'), await page.inputValue('#fileScan')]).to.deep.equal(['%PDF', '']);
    expect(await downloadOf(page, 'März')).to.deep.equal(['_b_März.pdf', '%PDF']);
    await page.getByRole('button', { name: 'Remove <b>März.pdf' }).click();
    await eventually(() => shown(page), []);
    await page.click('#btnUndo');
    await eventually(() => shown(page), ['<b>März.pdf 4 B Remove']);
    await page.getByRole('button', { name: 'Remove' }).click();
    await page.click('#btnSave');
    await eventually(async () => (await store.find())[0].scan, null);
  });

  it('adds to a list, and stays with its row', async () => {
    const { id } = await store.save(
      dossier({
        extras: [pdf('one', '1.pdf')],
        exhibits: [exhibit(pdf('a', 'a.pdf')), exhibit(pdf('b', 'b.pdf'))],
      }),
    );
    const page = await visit(id);
    await page.setInputFiles('[name=extras]', [pick('2.pdf', 'two'), pick('3.pdf')]);
    await page.setInputFiles('[name=extras]', pick('4.pdf', 'four'));
    await page.getByRole('button', { name: 'Remove 3.pdf' }).click();
    await page.getByRole('button', { name: 'Drop' }).first().click();
    expect(await downloadOf(page, 'b.pdf')).to.deep.equal(['b.pdf', 'b']);
    await page.click('#addExhibit');
    await page.locator('p input').last().setInputFiles(pick('c.pdf', 'c'));
    await page.click('#btnSave');
    await eventually(
      async () => (await shown(page)).join(),
      /^1.pdf 3 B Remove,2.pdf 3 B Remove,4.pdf 4 B Remove,b.pdf.*,c.pdf 1 B Remove$/,
    );
    expect(await Promise.all(['extras[1]', 'extras[2]', 'exhibits[1].photo'].map(storedText))).to.deep.equal([
      'two',
      'four',
      'c',
    ]);
  });

  it('says at once what is wrong with a file, and takes a stored one for a required one', async () => {
    const { id } = await store.save(dossier({ scan: pdf() }));
    const page = await visit(id, FIELDS.replace('id="fileScan"', 'id="fileScan" required'));
    await page.fill('#txtTitle', 'Changed');
    await page.click('#btnSave');
    await eventually(async () => (await store.get(id)).title, 'Changed');
    await page.setInputFiles('#fileScan', pick('big.pdf', 'x'.repeat(1001)));
    await eventually(() => messageAt(page, '#fileScan'), 'Scan must be no larger than 1 kB.');
    await page.getByRole('button', { name: 'Remove' }).click();
    await page.click('#btnSave');
    await eventually(() => messageAt(page, '#fileScan'), 'Scan is required.');
  });

  it('shows progress, and keeps the file through a failed save and a cancelled dialog', async () => {
    const page = await visit();
    let held;
    kit.api = (request) => (held = request.resume());
    await page.setInputFiles('[name=extras]', pick('long.pdf', 'x'.repeat(300_000)));
    await page.setInputFiles('#fileScan', pick('a.pdf'));
    await page.setInputFiles('#fileScan', []);
    await page.click('#btnSave');
    await eventually(
      () => page.$eval('progress', ({ value, ariaLabel }) => [value, ariaLabel]),
      [1, 'Uploading a.pdf'],
    );
    kit.api = (request) => request.socket.destroy();
    held.socket.destroy();
    await eventually(() => page.textContent('[role=alert]'), 'The server gave no usable answer.');
    expect(await shown(page)).to.deep.equal([
      'a.pdf 4 B Not saved yet Remove',
      'long.pdf 300 kB Not saved yet Remove',
    ]);
    kit.api = api;
    await page.click('#btnSave');
    await eventually(files.states, ['attached', 'attached']);
  });

  it('asks again for the file of a draft, and saves nothing without it', async () => {
    const page = await visit();
    await page.setInputFiles('#fileScan', pick('draft.pdf'));
    await eventually(() => page.evaluate(() => localStorage.length), 1);
    page.on('dialog', (dialog) => dialog.accept());
    await page.reload();
    await page.getByRole('button', { name: 'Restore' }).click();
    await eventually(() => shown(page), ['draft.pdf 4 B Choose this file again Remove']);
    await page.click('#btnSave');
    await eventually(
      () => messageAt(page, '#fileScan'),
      'Scan has a file that is not available. Choose it again.',
    );
    await page.setInputFiles('#fileScan', pick('draft.pdf'));
    await page.click('#btnSave');
    await eventually(files.states, ['attached']);
  });

  it('can be downloaded, but not changed, by someone who may only read', async () => {
    const authorize = (_, __, action) => action === 'read';
    kit.api = toNodeListener(createHandler({ knex: files.knex, models: [Dossier], authorize }));
    const page = await visit((await store.save(dossier({ scan: pdf() }))).id);
    expect(await downloadOf(page, 'a.pdf')).to.deep.equal(['a.pdf', '%PDF']);
    expect([
      await page.isDisabled('#fileScan'),
      await page.getByRole('button', { name: 'Remove' }).count(),
    ]).to.deep.equal([true, 0]);
  });

  it('does not run a stored page whose address is opened', async () => {
    const html = new File(['<script>localStorage.ran = 1</script>'], 'a.html', { type: 'text/html' });
    const page = await visit((await store.save(dossier({ extras: [html] }))).id);
    const href = await page.getAttribute('.formbinding-file a', 'href');
    await Promise.all([
      page.waitForEvent('download'),
      page.evaluate((url) => void (location.href = url), href),
    ]);
    expect(await page.evaluate(() => localStorage.ran)).to.equal(undefined);
  });

  it('is posted with JavaScript off', async () => {
    const page = await kit.newPage({ javaScriptEnabled: false });
    const fields =
      '<input type="file" name="scan"><input type="file" name="extras" multiple><button>Send</button>';
    await page.goto(
      kit.serve(
        `<meta charset="utf-8"><form method="post" action="/api/dossiers" enctype="multipart/form-data">${fields}`,
      ),
    );
    await page.setInputFiles('[name=extras]', [pick('ü "1".pdf', 'x'.repeat(3e6)), pick('2.pdf')]);
    await page.click('button');
    await eventually(
      async () =>
        (await store.find()).map(({ scan, extras }) => [
          scan,
          extras.map(({ name, size }) => `${name} ${size}`),
        ]),
      [[null, ['ü "1".pdf 3000000', '2.pdf 4']]],
    );
  });

  it('has previews in a generated form, through a store with headers, and its name in a grid', async () => {
    const record = dossier({
      scan: pdf('%PDF', 'Contract of sale.pdf'),
      extras: [pdf(), picture()],
      exhibits: [exhibit(picture())],
    });
    const { id } = await store.save(record);
    const setUp = async (key) => {
      const Model = await loadModel('/api/dossiers');
      const records = new HttpStore(Model, '/api/dossiers', { headers: { authorization: 'token' } });
      $('main').append(renderForm(Model, { store: records, record: await records.get(key) }));
      new Grid($('#grid'), new BindingSource(records), { columns: ['scan', 'extras'], label: 'All' });
    };
    const page = await kit.open(
      '<main><h1>Dossier</h1><div id="grid" style="--formbinding-grid-height:6rem"></div></main>',
      setUp,
      { argument: id },
    );
    await page.setInputFiles('[name="cover.picture"]', {
      name: 'new.png',
      mimeType: 'image/png',
      buffer: PICTURE,
    });
    await eventually(
      () => page.$$eval('.formbinding-file img', (all) => all.map(({ naturalWidth }) => naturalWidth > 0)),
      [true, true, true],
    );
    expect(await downloadOf(page, 'Contract')).to.deep.equal(['Contract of sale.pdf', '%PDF']);
    await eventually(() => page.textContent('#grid'), /Contract of sale.pdf\s*a.pdf, shot.png/);
    await expectAccessible(page);
  });

  it('shows and removes in a binding that has no store, and leaves nothing behind', async () => {
    const page = await kit.open(
      '<form><input type="file" name="scan"></form>',
      () => {
        const Model = defineModel('Letter', { scan: { type: 'attachment' } });
        const scan = { id: '1', name: 'old.pdf', type: 'application/pdf', size: 1_500_000 };
        window.binding = FormBinding.bind($('form'), Object.assign(new Model(), { scan }));
      },
      { lang: 'de' },
    );
    await eventually(() => shown(page), ['old.pdf 1,5 MB Remove']);
    await page.click('button');
    expect(await page.evaluate(() => binding.model.scan)).to.equal(null);
    await page.setInputFiles('input', pick('new.pdf'));
    await page.evaluate(() => $('form').reset());
    // What is shown is what a plain post would send.
    await eventually(() => page.evaluate(() => new FormData($('form')).get('scan').name), 'new.pdf');
    expect(await shown(page)).to.deep.equal(['new.pdf 4 B Remove']);
    await page.evaluate(() => binding.dispose());
    expect(await page.innerHTML('form')).to.equal('<input type="file" name="scan">');
  });
});
