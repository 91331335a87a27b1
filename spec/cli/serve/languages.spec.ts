import { join } from 'node:path';
import { expect } from 'chai';
import { connect } from 'formbinding/server';
import { eventually, messageAt, useChromium } from '../../support/chromium.js';
import { createShop, useCli } from '../cli-kit.js';

const FORM =
  '<form method="post"><label>Name <input name="name" required></label><input name="town"><button>OK</button></form>';

describe("serve, in the browser's language", () => {
  const cli = useCli();
  const kit = useChromium();

  it('shows a database in the first language that it has, with the numbers of the first that is asked for', async () => {
    const knex = connect(join(cli.folder, 'shop.sqlite'));
    await createShop(knex).finally(() => knex.destroy());
    const { url } = await cli.serve('--db', 'shop.sqlite', '--port', '0');
    const chosenFor = async (header) => {
      const html = await (await fetch(url, { headers: { 'accept-language': header } })).text();
      return [/lang="(.*?)"/.exec(html)[1], /<title>(.*?)</.exec(html)[1]];
    };
    expect(await chosenFor('en;q=0.5, sv, pt-BR;q=0.8')).to.eql(['sv', 'Registros']);
    expect(await chosenFor('en-GB,de;q=0.9')).to.eql(['en-GB', 'Records']);
    expect(await chosenFor('*, not a tag, de;q=0')).to.eql(['en', 'Records']);
    const page = await kit.newPage({ locale: 'de-CH' });
    await page.goto(url);
    await page.getByPlaceholder('Suchen').first().waitFor();
  });

  it('words a page by its own language, or else by the browser', async () => {
    const messageOn = async (lang) => {
      cli.write(`${lang}.html`, `<html lang="${lang}">${FORM}`);
      const { url } = await cli.serve(`${lang}.html`, '--port', '0');
      const page = await kit.newPage({ locale: 'fr' });
      await page.goto(url);
      await page.fill('[name=town]', 'x');
      await page.click('.formbinding-save');
      return () => messageAt(page, '[name=name]');
    };
    await eventually(await messageOn('nl'), 'Name is verplicht.');
    await eventually(await messageOn('en'), 'Name est obligatoire.');
  });

  it('answers a form that is sent without JavaScript', async () => {
    cli.write('page.html', FORM.replace('<form', '<form novalidate'));
    const { url } = await cli.serve('page.html', '--port', '0');
    const page = await kit.newPage({ locale: 'it', javaScriptEnabled: false });
    await page.goto(url);
    await page.click('button');
    expect(await page.innerText('main')).to.include('Il campo Name è obbligatorio.');
    await page.goBack();
    await page.fill('[name=name]', 'A');
    await page.click('button');
    expect(await page.innerText('h1')).to.equal('Salvato come record 1.');
  });
});
