import { expect } from 'chai';
import { eventually, messageAt, useChromium } from '../../support/chromium.js';
import { EDITOR, setUpEditor } from './editor-page.js';

describe('FormBinder, in Chromium', () => {
  const kit = useChromium();
  let page;
  const open = async (options = {}, key = 1) => {
    page = await kit.open(EDITOR, setUpEditor, { argument: options });
    await page.evaluate(
      async (wanted) => void (wanted && (await binder.load(wanted)), (events.length = calls.length = 0)),
      key,
    );
  };
  const run = (job, argument = undefined) => page.evaluate(job, argument);
  const stored = (name, key = 1) =>
    run(async ([property, id]) => (await store.get(id))?.[property], [name, key]);
  const idle = () =>
    page.$$eval('[aria-disabled=true]', (buttons) => buttons.map(({ textContent }) => textContent));

  it('opens on a clean new record, and shows which buttons apply', async () => {
    await open({}, 0);
    expect([await run(() => [binder.isNew, binder.isDirty]), await idle()]).to.deep.equal([
      [true, false],
      ['Undo', 'Delete'],
    ]);
    await page.fill('#name', 'New');
    expect(await idle()).to.deep.equal(['Delete']);
    await page.click('#btnSave');
    await eventually(idle, ['Save', 'Undo']);
    expect([await run(() => events), await page.getAttribute('#btnSave', 'title')]).to.deep.equal([
      ['dirty', 'saving', 'clean', 'saved'],
      'Ctrl+S, Shift+Enter',
    ]);
  });

  it('inserts once for Enter twice, though the first button is New', async () => {
    await open({}, 0);
    await run(() => void (window.gate = () => new Promise((resolve) => setTimeout(resolve, 80))));
    await page.locator('#name').pressSequentially('Twice\n\n');
    await eventually(() => run(() => binder.status), 'saved');
    expect(await run(async () => (await binder.leave(), [calls, binder.record.id]))).to.deep.equal([
      ['save'],
      3,
    ]);
  });

  it('keeps everything after a failure, says so, and sends again with no edit', async () => {
    await open();
    await page.fill('#city', 'Paris');
    expect(
      await run(() => ((window.gate = () => Promise.reject(new StoreError(503, 'Away.'))), binder.save())),
    ).to.equal(false);
    expect([
      await page.innerText('[role=alert]'),
      await page.inputValue('#city'),
      await run(() => events.at(-1)),
    ]).to.deep.equal(['Away.', 'Paris', 'error']);
    expect([
      await run(() => ((window.gate = null), binder.save())),
      await stored('city'),
      await page.locator('[role=alert]').count(),
    ]).to.deep.equal([true, 'Paris', 0]);
  });

  it('undoes to what was last saved, details too', async () => {
    await open();
    await page.fill('#name', 'B');
    await run(() => binder.save());
    await page.fill('#name', 'C');
    await page.fill('#age', 'x');
    await page.click('#addLine');
    await page.click('[type=reset]');
    expect(
      await run(() => [
        $('#name').value,
        $('#age').value,
        binder.record.lines.length,
        binder.isDirty,
        binder.issues,
      ]),
    ).to.deep.equal(['B', '', 0, false, []]);
  });

  it('is clean again when the old value is typed back, and knows dirty by field', async () => {
    await open();
    await page.fill('#city', 'Paris');
    expect(
      await run(() => [binder.isDirty, binder.isFieldDirty('city'), binder.isFieldDirty('name')]),
    ).to.deep.equal([true, true, false]);
    await page.fill('#city', 'London');
    expect(await run(() => [binder.isDirty, events])).to.deep.equal([false, ['dirty', 'clean']]);
  });

  it('keeps what is typed while a save is under way, and stays dirty', async () => {
    await open({}, 0);
    await page.fill('#name', 'A');
    await page.click('#addLine');
    await run(
      () =>
        void (
          (window.gate = () => new Promise((resolve) => (window.release = resolve))),
          (window.saving = binder.save())
        ),
    );
    await page.locator('[name*=item]').pressSequentially('later');
    await run(() => (release(), (window.gate = null), saving));
    expect(
      await run(() => [$('[name*=item]').value, binder.isDirty, binder.record.lines[0].id]),
    ).to.deep.equal(['later', true, 1]);
    await run(() => binder.save());
    expect(await stored('lines', 3)).to.deep.equal([{ id: 1, item: 'later' }]);
  });

  it('saves the text of a composition that is not finished', async () => {
    await open({ updateModel: 'change' });
    await page.focus('#notes');
    await (
      await page.context().newCDPSession(page)
    ).send('Input.imeSetComposition', { text: 'にほ', selectionStart: 2, selectionEnd: 2 });
    await run(() => binder.save());
    expect(await stored('notes')).to.equal('にほ');
  });

  it("puts the store's issues on their fields until they are changed", async () => {
    await open({}, 2);
    await page.fill('#email', 'a@x');
    await page.focus('#name');
    await page.keyboard.press('Control+s');
    await eventually(() => messageAt(page, '#email:focus'), 'Email is already in use.');
    await page.keyboard.type('b');
    expect(await messageAt(page, '#email')).to.equal(null);
  });

  it('lets a listener call a save off', async () => {
    await open();
    await page.fill('#city', 'Paris');
    expect(
      await run(
        async () => (
          addEventListener('formbinding:saving', (event) => event.preventDefault()),
          [await binder.save(), calls]
        ),
      ),
    ).to.deep.equal([false, []]);
  });

  it('asks before deleting', async () => {
    await open();
    page.once('dialog', (dialog) => dialog.dismiss());
    expect([await run(() => binder.delete()), await stored('name')]).to.deep.equal([false, 'Ada']);
    page.once('dialog', (dialog) => dialog.accept());
    await page.click('#delete');
    await eventually(() => run(() => events), ['deleted', 'new']);
    expect([await stored('name'), await page.inputValue('#name')]).to.deep.equal([undefined, '']);
  });

  it('saves on leaving by default, and stays where that fails', async () => {
    await open();
    await page.fill('#name', '');
    expect([await run(() => binder.load(2)), await page.inputValue('#city')]).to.deep.equal([
      false,
      'London',
    ]);
    await page.fill('#name', 'Changed');
    expect([await run(() => binder.addNew()), await stored('name')]).to.deep.equal([true, 'Changed']);
  });

  it('asks or discards on leaving, by an option', async () => {
    for (const [onLeave, answer, expected] of [
      ['discard', '', [true, 'London']],
      ['ask', 'Cancel', [false, 'London']],
      ['ask', 'Discard', [true, 'London']],
      ['ask', 'Save', [true, 'Paris']],
    ]) {
      await open({ onLeave });
      await page.fill('#city', 'Paris');
      const leaving = run(() => binder.load(2));
      if (answer) await page.click(`dialog button:text-is("${answer}")`);
      expect([await leaving, await stored('city')]).to.deep.equal(expected);
    }
  });

  it('warns when a page with edits is closed', async () => {
    await open();
    await page.click('#city');
    await page.keyboard.type('x');
    const [dialog] = await Promise.all([page.waitForEvent('dialog'), page.close({ runBeforeUnload: true })]);
    expect(dialog.type()).to.equal('beforeunload');
    await dialog.accept();
  });

  it('shows the record that was asked for last, in whatever order the replies come', async () => {
    await open({}, 0);
    const outcome = await run(async () => {
      window.gate = (_, key) => new Promise((resolve) => setTimeout(resolve, key === 1 ? 100 : 0));
      const slow = binder.load(1);
      await new Promise(setTimeout);
      return [
        await Promise.all([slow, binder.load(2)]),
        $('#name').value,
        await binder.load(99),
        $('#name').value,
      ];
    });
    expect(outcome).to.deep.equal([[false, true], 'Grace', false, 'Grace']);
  });

  describe('keys', () => {
    it('saves with Shift+Enter, except in a textarea', async () => {
      await open();
      await page.locator('#notes').press('Shift+Enter');
      expect(await run(() => calls)).to.deep.equal([]);
      await page.locator('#city').press('Shift+Enter');
      await eventually(() => stored('notes'), '\n');
    });

    it('undoes the field with Esc, then the record', async () => {
      await open();
      await page.fill('#name', 'X');
      await page.fill('#city', 'Y');
      const seen = [];
      for (let count = 0; count < 2; count++)
        seen.push(
          (await page.keyboard.press('Escape'), await run(() => $('#name').value + $('#city').value)),
        );
      expect(seen).to.deep.equal(['XLondon', 'AdaLondon']);
    });

    it("starts a new record, and copies a field from the one before with Ctrl+'", async () => {
      await open();
      await page.keyboard.press('Alt+Shift+N');
      await page.locator('#city').press("Control+'");
      expect(
        await run(() => [binder.isNew, binder.record.name, binder.record.city, $('#city').value]),
      ).to.deep.equal([true, '', 'London', 'London']);
    });

    it('can be rebound, and leave the zoom alone', async () => {
      await open({ keys: { save: 'F9' } });
      await page.fill('#city', 'Paris');
      const taken = await run(() =>
        ['s', '+', '-', '=', '0'].filter(
          (key) =>
            !$('#city').dispatchEvent(
              new KeyboardEvent('keydown', { key, ctrlKey: true, bubbles: true, cancelable: true }),
            ),
        ),
      );
      await page.keyboard.press('F9');
      await eventually(async () => [taken, await stored('city')], [[], 'Paris']);
    });
  });

  describe("with someone else's changes", () => {
    it('merges other fields silently, and lets the person choose where they clash', async () => {
      await open();
      await run(() => elsewhere({ name: 'Their name', city: 'Their city', notes: 'Their notes' }));
      await page.fill('#name', 'My name');
      await page.fill('#city', 'My city');
      await page.click('#btnSave');
      expect(await page.innerText('dialog')).to.match(
        /Name\s+Mine: My name\s+Theirs: Their name\s+City\s+Mine: My city\s+Theirs: Their city\s+Save/,
      );
      await page.getByLabel('Their city').check();
      await page.click('dialog button:text-is("Save")');
      await eventually(
        () => run(() => [binder.status, binder.isDirty, $('#city').value, $('#notes').value]),
        ['saved', false, 'Their city', 'Their notes'],
      );
      expect(await stored('name')).to.equal('My name');
    });

    it('stores nothing and loses nothing when the dialog is cancelled', async () => {
      await open();
      await run(() => elsewhere({ city: 'Theirs' }));
      await page.fill('#city', 'Mine');
      const saving = run(() => binder.save());
      await page.waitForSelector('dialog');
      await page.keyboard.press('Escape');
      expect([await saving, await stored('city'), await page.inputValue('#city')]).to.deep.equal([
        false,
        'Theirs',
        'Mine',
      ]);
    });

    it('saves as new a record that was deleted', async () => {
      await open();
      await run(async () => store.delete(await store.get(1)));
      await page.fill('#city', 'Paris');
      await page.click('#btnSave');
      await page.click('text=Save as new');
      await eventually(async () => [await stored('name', 3), await stored('city', 3)], ['Ada', 'Paris']);
    });
  });

  describe('drafts', () => {
    const reopen = async (drafts, key = 1) => {
      page.once('dialog', (dialog) => dialog.accept());
      await page.reload();
      await run(setUpEditor, { drafts });
      await run((wanted) => binder.load(wanted), key);
      return page.locator('dialog').count();
    };
    const kept = () => run(() => Object.values(localStorage).join());

    it('survive a reload, without secrets, and are cleared on save', async () => {
      await open({ drafts: true });
      for (const [id, text] of Object.entries({ city: 'Paris', age: '4x', pin: 'hush', code: 'hush' }))
        await page.fill(`#${id}`, text);
      await page.click('#addLine');
      await page.keyboard.type('Ink');
      expect(await kept())
        .to.contain('Paris')
        .and.not.to.contain('hush');
      await reopen(true);
      await page.click('text=Restore');
      await eventually(
        () => run(() => ['#city', '#age', '[name*=item]'].map((selector) => $(selector).value)),
        ['Paris', '4x', 'Ink'],
      );
      await page.fill('#age', '4');
      expect([await run(() => binder.save()), await kept()]).to.deep.equal([true, '']);
    });

    it('are offered only for their record, user and version, and until they expire', async () => {
      await open({ drafts: { user: 'ann', days: 1 } });
      await page.fill('#city', 'Paris');
      expect([
        await reopen({ user: 'ann' }, 2),
        await reopen({ user: 'bob' }),
        await reopen({ user: 'ann', version: 2 }),
        await reopen({ user: 'ann' }),
      ]).to.deep.equal([0, 0, 0, 1]);
      await page.clock.setSystemTime(Date.now() + 2 * 864e5);
      expect([await reopen({ user: 'ann' }), await kept()]).to.deep.equal([0, '']);
    });

    it('open in the first format, which must stay readable', async () => {
      await open();
      await run(() =>
        localStorage.setItem(
          'formbinding-draft-1:[null,null,"Person","[1]"]',
          '{"values":{"city":"Rome","gone":1},"was":{"city":"Before"},"texts":{},"expires":9999999999999}',
        ),
      );
      await reopen(true);
      await page.click('text=Restore');
      expect(await page.innerText('dialog')).to.match(/Mine: Rome\s+Theirs: London/);
    });

    it('break nothing when storage is full or blocked', async () => {
      for (const sabotage of [
        'Storage.prototype.setItem = () => { throw new Error("full"); }',
        'Object.defineProperty(window, "localStorage", { get() { throw new Error("blocked"); } })',
      ]) {
        page = await kit.open(`<script>${sabotage}</script>${EDITOR}`, setUpEditor, {
          argument: { drafts: true },
        });
        await page.fill('#name', 'Still works');
        expect(await run(() => binder.save())).to.equal(true);
      }
    });
  });
});
