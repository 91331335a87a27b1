import { join } from 'node:path';
import { expect } from 'chai';
import { connect } from 'formbinding/server';
import { isTokenName } from '../../../../lib/cli/serve/form/tokens.js';
import { eventually, useChromium } from '../../../support/chromium.js';
import { useCli } from '../../cli-kit.js';

const CITY = '<input name=city>';
const SEND = '<input type=submit id=send>';
const FORM = `<form action="https://old.invalid/mail.php">${CITY}${SEND}</form>`;

/** Each has a control `city` and a button, and should store what is typed. */
const PAGES = {
  'a form between a table and its rows': `<table><form><tr><td>${CITY}<tr><td>${SEND}</form></table>`,
  'a form between a row and its cells': `<table><tr><form><td>${CITY}<td>${SEND}</td></form></tr></table>`,
  'a form that a cell closes early': `<table><tr><td><form></td><td>${CITY}${SEND}</td></tr></table></form>`,
  'a form that a div closes early': `<div><form></div>${CITY}${SEND}</form><input name=outside>`,
  'an end tag in a comment': `<table><form><!-- </form> --><script>'</form>'</script><tr><td>${CITY}${SEND}</form></table>`,
  'controls that name their form': `<form id=f></form><input name=city form=f><button id=send form=f>Send</button>`,
  'an <iframe /> after the form': `${FORM}<iframe src="about:blank" /></body>`,
  'an <iframe /> and a <script /> before it': `<head><title/><script src="data:," /></head><iframe /><script>1</script>${FORM}`,
  'a comment that is never closed': `${FORM}<!-- </body>`,
  'a base and a GET form': `<base href="https://old.invalid/" target=_blank><FORM METHOD=GET ACTION=find>${CITY}${SEND}</FORM>`,
  'a button with an action of its own': `<form>${CITY}<button id=send formaction="https://old.invalid/" formmethod=get>Send</button></form>`,
};

const EVERY_KIND = `<meta charset="shift_jis"><form action="mail.php" enctype="multipart/form-data">
  <input type=hidden name=product value="Tea &amp; cake"><input type=hidden name="ids[]" value=1><input type=hidden name="ids[]" value=2>
  <input type=hidden name=csrf_token value=hush><input type=hidden name=__VIEWSTATE value=hush><input type=password name=pw value=hush>
  \x93\x8c\x8b\x9e<input name="a[][city]" required><input id=note><input type=number step=any name=age><input type=date name=born><input name=blank>
  <input type=hidden name=ok value=0><input type=checkbox name=ok value="Sign me up"><input type=hidden name=no value=0><input type=checkbox name=no checked>
  <input type=hidden name="t[]"><input type=checkbox name="t[]" value=x><input type=checkbox name="t[]" value=y>
  <label><input type=radio name=size>Small</label><label><input type=radio name=size id=large>Large</label>
  <input name=tel><input name=tel id=second><input name=fixed value=kept disabled><input type=file name=scan>
  <select name=topic><option>a<option>b</select><textarea name=message></textarea>${SEND}<input type=submit name=btnCancel value=No></form>`;

describe('the form of a served page', () => {
  const cli = useCli();
  const kit = useChromium();
  const serve = (html, ...options) => {
    cli.write('page.html', Buffer.from(html, 'latin1'));
    return cli.serve('page.html', ...options);
  };
  const inDatabase = (job) => {
    const knex = connect(join(cli.folder, 'page.sqlite'));
    return Promise.resolve(job(knex)).finally(() => knex.destroy());
  };
  const rows = () => inDatabase((knex) => knex('page'));
  const open = async (html, javaScriptEnabled = true) => {
    const server = await serve(html);
    const page = await kit.newPage({ javaScriptEnabled });
    // The old server is never asked, even if the page is served wrongly.
    await page.route('https://old.invalid/**', (route) => route.abort());
    await page.goto(server.url);
    if (javaScriptEnabled) await page.waitForSelector('.formbinding-status');
    return { server, page };
  };
  const send = async (page, record = 1) => {
    await page.click('#send');
    await page.getByText(`Saved as record ${record}.`).waitFor();
  };
  const post = (url, body, headers = {}) =>
    fetch(url, {
      method: 'POST',
      redirect: 'manual',
      body,
      headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
    });

  for (const javaScriptEnabled of [true, false]) {
    describe(`with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, () => {
      it('is stored however the page is written', async function () {
        this.timeout(90_000);
        const { server, page } = await open(FORM, javaScriptEnabled);
        for (const [at, [kind, html]] of Object.entries(PAGES).entries()) {
          cli.write('page.html', html);
          await page.goto(server.url);
          if (javaScriptEnabled) await page.waitForSelector('.formbinding-status');
          await page.fill('[name=city]', kind);
          await send(page, at + 1);
        }
        expect(await rows()).to.deep.equal(Object.keys(PAGES).map((city, at) => ({ id: at + 1, city })));
      });

      it('stores every kind of control and the hidden values, but no token', async () => {
        const { server, page } = await open(EVERY_KIND, javaScriptEnabled);
        expect(await page.innerText('form')).to.contain('東京');
        const typed = {
          '[required]': 'Zoé 😀',
          '#note': 'by id',
          '[name=age]': '1.5',
          '[name=born]': '2024-02-29',
          '#second': '2',
          textarea: 'a\nb',
        };
        for (const [selector, text] of Object.entries(typed)) await page.fill(selector, text);
        for (const box of ['[type=checkbox][name=ok]', '[type=checkbox][name=no]', '[value=y]', '#large'])
          await page.click(box);
        await page.selectOption('select', 'b');
        await send(page);
        expect(await rows()).to.deep.equal([
          {
            id: 1,
            a_city: 'Zoé 😀',
            note: 'by id',
            age: 1.5,
            born: '2024-02-29',
            blank: null,
            ok: 1,
            no: 0,
            t: '["y"]',
            size: 'Large',
            tel: '["","2"]',
            fixed: 'kept',
            topic: 'b',
            message: 'a\nb',
            product: 'Tea & cake',
            ids: '["1","2"]',
          },
        ]);
        expect(server.output).to.contain('Hidden tokens are not stored: csrf_token, __VIEWSTATE.');
        expect(await page.innerText('body')).to.contain('Not stored: pw, scan.');
      });
    });
  }

  it('says what is wrong with a post, keeps the typing for Back, and stores nothing twice on a reload', async () => {
    const { page } = await open(
      `<form novalidate>${CITY}<label>Code <input name=code required></label><noscript><input name=extra value=1></noscript>${SEND}</form>`,
      false,
    );
    await page.fill('[name=city]', 'Oslo');
    await page.click('#send');
    expect(await page.innerText('main')).to.match(/Nothing was stored[^]*Code/);
    await page.goBack();
    await page.fill('[name=code]', '7');
    await send(page);
    await page.reload();
    expect(await page.innerText('main')).to.contain('Not stored: extra.');
    expect(await rows()).to.deep.equal([{ id: 1, city: 'Oslo', code: '7' }]);
  });

  it('takes a post to the old action, but no empty, foreign, misencoded or cancelled one', async () => {
    const { url } = await serve(
      `<form action=mail.php>${CITY}<input name=b><input type=submit name=cancel value=No></form><form method=post action=news.php>${CITY}</form>`,
    );
    const replies = [
      await post(`${url}/mail.php`, 'city=Oslo'),
      await post(`${url}/mail.php`, 'town=Oslo'),
      await post(`${url}/mail.php`, 'city=Troms%F8'),
      await post(`${url}/mail.php`, 'city=Oslo', { origin: 'https://other.invalid' }),
      await post(`${url}/mail.php`, 'city=Oslo&cancel=No'),
      await post(`${url}/news.php`, 'city=Oslo'),
    ];
    expect(replies.map(({ status }) => status)).to.deep.equal([303, 422, 400, 403, 303, 405]);
    expect(await rows()).to.deep.equal([{ id: 1, city: 'Oslo', b: null }]);
  });

  it("stores what the page's script puts in a hidden input, and leaves an earlier record's alone", async () => {
    const { page } =
      await open(`<form name=f>${CITY}<input type=hidden name=source><input type=hidden name=stars>
      <a id=rate onclick="f.stars.value++">Rate</a><a id=send onclick="f.submit()">Send</a></form><script>f.source.value = 'advert'</script>`);
    for (const [at, city] of ['Oslo', 'Bergen'].entries()) {
      await page.fill('[name=city]', city);
      await send(page, at + 1);
      await eventually(() => page.inputValue('[name=city]'), '');
    }
    await page.evaluate(`f.source.value = 'later'`);
    await page.getByRole('combobox', { name: 'Find' }).fill('Oslo');
    await page.getByRole('option', { name: /Oslo/ }).click();
    await eventually(() => page.inputValue('[name=city]'), 'Oslo');
    await page.click('#rate');
    await page.click('#send');
    await eventually(rows, [
      { id: 1, city: 'Oslo', source: 'advert', stars: '1' },
      { id: 2, city: 'Bergen', source: 'advert', stars: null },
    ]);
  });

  it('is an error when it has no control to store, and says which are left out', async () => {
    cli.write(
      'page.html',
      '<form><input type=hidden name=product value=1><input placeholder=City><input type=password name=pw></form>',
    );
    const { code, stdout, stderr } = await cli.run('serve', 'page.html');
    expect(code).to.equal(1);
    expect(stdout + stderr).to.match(/no usable name or id are not stored: City[^]*has no control to store/);
  });

  it("stores no empty record when the page's script has replaced its controls", async () => {
    const { page } = await open(
      `<form>${CITY}${SEND}</form><script>document.forms[0].city.name = 'other'</script>`,
    );
    await page.fill('[name=other]', 'Oslo');
    await page.click('#send');
    await page.getByText('Nothing was stored').waitFor();
    expect(await rows()).to.deep.equal([]);
  });

  it('opens a table that has no columns for hidden values, and keeps each control in its column', async () => {
    const html =
      '<form><input type=hidden name="a.b" value=hidden><input type=hidden name=id value=9><input name=a_b></form>';
    await inDatabase(async (knex) => {
      await knex.raw('create table page (id integer primary key autoincrement, a_b varchar(255))');
      await knex('page').insert({ a_b: 'typed' });
    });
    const records = async ({ url }) => (await fetch(`${url}/api/page/1`)).json();
    const readOnly = await serve(html, '--read-only');
    expect(await records(readOnly)).to.deep.equal({ id: 1, a_b: 'typed' });
    expect((await post(readOnly.url, 'a_b=x')).status).to.equal(403);
    expect(await records(await serve(html))).to.deep.equal({ id: 1, a_b: 'typed', a_b_2: null, id_2: null });
  });

  it('tells tokens from values', () => {
    const tokens =
      'authenticity_token csrfmiddlewaretoken _wpnonce __RequestVerificationToken javax.faces.ViewState form_build_id form_key PHPSESSID sesskey g-recaptcha-response MAX_FILE_SIZE utf8 access_key user[_token] 0123456789abcdef0123456789abcdef';
    const values =
      'product product_id subject redirect utm_source price lang form_name residence comment_post_ID hashtag';
    expect(tokens.split(' ').filter((name) => !isTokenName(name))).to.deep.equal([]);
    expect(values.split(' ').filter(isTokenName)).to.deep.equal([]);
  });
});
