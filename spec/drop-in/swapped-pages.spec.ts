import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { IsNotEmpty } from 'class-validator';
import { bindable, model } from 'formbinding';
import { createHandler, ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { eventually, messageAt, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { make } from '../support/expectations.js';

@model({ table: 'people' })
class Person {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() name = '';
  @bindable({ type: 'integer' }) age = null;
}

const editor = (settings = '') =>
  `<form data-formbinding="/api/people" ${settings}><input id="name"><input id="age"><button id="btnSave">Save</button><button type="button" id="delete">Delete</button></form>`;

const LIBRARIES = {
  'htmx 2': { file: 'htmx.org/dist/htmx.js', body: 'hx-boost="true"' },
  'htmx 4': { file: 'htmx4/dist/htmx.js', body: 'hx-boost:inherited="true"' },
  Turbo: { file: '@hotwired/turbo/dist/turbo.es2017-umd.js', body: '' },
};

for (const [name, { file, body }] of Object.entries(LIBRARIES)) {
  describe(`the drop-in script on pages that ${name} swaps`, () => {
    const [kit, database] = [useChromium(), useDatabase('SQLite')];
    let people, api, page;
    const serve = (html) =>
      kit.serve(
        `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="turbo-refresh-method" content="morph"><script src="/swap.js"></script><script src="/formbinding.min.js"></script></head><body ${body}>${html}</body>`,
      );
    const bound = async () => {
      await page.waitForSelector('form');
      await page.evaluate(async () => void (window.made = await FormBinding.of(document.forms[0])));
    };
    /** Starts on a page with a link to the form, and follows it. */
    const arrive = async (form, query = '') => {
      const away = serve('<h1>Away</h1>');
      const address = serve(`${form}<a id="away" href="${away}">Away</a>`) + query;
      page = await kit.newPage();
      await page.goto(serve(`<a href="${address}">Edit</a>`));
      await page.evaluate(() => (window.isSamePage = true));
      await page.click('a');
      await bound();
    };
    const leave = async () => {
      await page.click('#away');
      await page.waitForSelector('h1');
    };
    const back = async () => {
      await page.goBack();
      await bound();
      expect(await page.evaluate(() => window.isSamePage)).to.equal(true);
    };
    const warns = () => page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));

    before(async () => {
      kit.files = {
        '/swap.js': readFileSync(`node_modules/${file}`),
        '/ran.js': 'window.runs = (window.runs ?? 0) + 1',
      };
      await ensureSchema(database.knex, [Person]);
      people = new Repository(database.knex, Person);
      api = toNodeListener(createHandler({ knex: database.knex, models: [Person], authorize: () => true }));
    });
    beforeEach(() => void (kit.api = api));

    it('opens the record in the new address, and saves it without a visit', async () => {
      const { id } = await people.save(make(Person, { name: 'Ada' }));
      await arrive(editor(), `?id=${id}`);
      const address = page.url();
      expect(await page.inputValue('#name')).to.equal('Ada');
      await page.fill('#age', '36');
      await page.click('#btnSave');
      await eventually(async () => (await people.get(id)).age, 36);
      await page.waitForTimeout(100);
      expect([page.url(), await page.evaluate(() => made.root.isConnected)]).to.deep.equal([address, true]);
    });

    it('stops an invalid submit of a form that is bound from its markup, and lets a valid one through', async () => {
      await arrive(
        `<form data-formbinding action="${serve('<h1>Sent</h1>')}"><label>Mail <input name="m" required></label><button>Go</button></form>`,
      );
      await page.click('button');
      expect(await messageAt(page, 'input')).to.equal('Mail is required.');
      await page.locator('input').pressSequentially('a\n');
      await page.waitForSelector('h1');
      expect([page.url().split('?')[1], await page.evaluate(() => isSamePage)]).to.deep.equal(['m=a', true]);
    });

    it('comes back from the history with no leftovers of its own in the form', async () => {
      await arrive(editor());
      await page.click('#btnSave');
      await eventually(() => messageAt(page, '#name'), 'Name is required.');
      await leave();
      await back();
      expect([await page.innerText('form'), await messageAt(page, '#name')]).to.deep.equal([
        'SaveDelete',
        null,
      ]);
      await page.locator('#name').pressSequentially('Back\n');
      await eventually(() => page.isEnabled('#delete'), true);
      expect(await page.getAttribute('#btnSave', 'title')).to.equal('Ctrl+S, Shift+Enter');
    });

    it('holds the unsaved edits of a form that was swapped out, and offers them back', async () => {
      await arrive(editor());
      await page.fill('#name', 'Held');
      await page.fill('#age', 'forty');
      await leave();
      expect([await warns(), await page.evaluate(() => localStorage.length)]).to.deep.equal([true, 0]);
      await back();
      await page.click('text=Restore');
      await eventually(
        async () => [await page.inputValue('#name'), await page.inputValue('#age')],
        ['Held', 'forty'],
      );
      await page.fill('#age', '40');
      expect(await page.evaluate(() => made.save())).to.equal(true);
      await leave();
      expect(await warns()).to.equal(false);
    });

    it('holds nothing where leaving discards', async () => {
      await arrive(editor('data-on-leave="discard"'));
      await page.fill('#name', 'Gone');
      await leave();
      expect(await warns()).to.equal(false);
    });

    it('finishes a save that was under way, and then holds nothing', async () => {
      await arrive(editor());
      const waiting = [];
      kit.api = (...call) => waiting.push(call);
      await page.locator('#name').pressSequentially('Slow\n');
      await eventually(() => waiting.length, 1);
      await leave();
      expect(await warns()).to.equal(true);
      api(...waiting[0]);
      await eventually(async () => [await warns(), await people.count({ search: 'Slow' })], [false, 1]);
    });

    it("leaves the page's own submit buttons to it", async () => {
      const search = `<button name="do" value="search">Search</button></form>`;
      await arrive(editor(`action="${serve('<h1>Found</h1>')}"`).replace('</form>', search));
      await page.fill('#name', 'Sought');
      await page.click('text=Search');
      await page.waitForSelector('h1');
      expect([await page.evaluate(() => isSamePage), await people.count({ search: 'Sought' })]).to.deep.equal(
        [true, 0],
      );
    });

    it('binds a form once, by the tag that came with it, when the body brings the script each time', async () => {
      const { id } = await people.save(make(Person, { name: 'Tagged' }));
      const withTag = (html, settings) =>
        kit.serve(
          `<!doctype html><head><script src="/swap.js"></script></head><body ${body}>${html}<script src="/formbinding.min.js" ${settings}></script><script src="/ran.js"></script></body>`,
        );
      const follow = async (runs) => {
        await page.click('a');
        await eventually(() => page.evaluate(() => window.runs), runs);
        await bound();
      };
      const last = withTag('<form><input id="name"></form>', '');
      const second = withTag(`${editor()}<a href="${last}">On</a>`, 'data-key="person"');
      page = await kit.newPage();
      await page.goto(
        withTag(`<a href="${second}?person=${id}">On</a>`, 'data-selector="form" data-url="/api/people"'),
      );
      await follow(2);
      expect([await page.inputValue('#name'), await page.getAttribute('#btnSave', 'title')]).to.deep.equal([
        'Tagged',
        'Ctrl+S, Shift+Enter',
      ]);
      await follow(3);
      expect(await page.evaluate(() => [made, document.forms[0].noValidate])).to.deep.equal([
        undefined,
        false,
      ]);
    });

    if (name === 'Turbo') {
      it('keeps the record and the typing through a refresh that morphs the page', async () => {
        const { id } = await people.save(make(Person, { name: 'Grace' }));
        await arrive(editor(), `?id=${id}`);
        await page.fill('#age', '85');
        await page.evaluate(async () => {
          document.activeElement.blur();
          const morphed = new Promise((resolve) => addEventListener('turbo:morph', resolve));
          Turbo.visit(location.href, { action: 'replace' });
          await morphed;
        });
        expect([await page.inputValue('#name'), await page.inputValue('#age')]).to.deep.equal([
          'Grace',
          '85',
        ]);
      });
    }
  });
}
