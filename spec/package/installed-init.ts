import { spawn } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { eventually, expectAccessible, messageAt } from '../support/chromium.js';
import { succeed } from './succeed.js';

/** What an application from `init` installs. A project that has these can lend it its node_modules. */
export const APPLICATION_TOOLS = 'express@5 tsx@4 mocha@12 @types/express@5 @types/mocha@10 @types/node@20';

const OLD_PAGE = `<html><head><meta charset="iso-8859-1"><title>Order</title></head><body>
  <table><form action="/cgi-bin/order"><tr><td>Straße <input name="order[street]" required pattern="[^!]+">
  <input name="phone[]"><input name="phone[]"><input name="2nd-line" type="number" min="1">
  <input name="id" value="A1"><input type="hidden" name="source" value="web">
  <label><input type="radio" name="size" value="s"> Small</label><label><input type="radio" name="size" value="l"> Large</label>
  <input type="submit" value="Send"></td></tr></form></table></body></html>`;

/** Runs `npm start`, with the processes that it starts in a group that can be stopped. */
function start(folder) {
  const child = spawn('npm', ['start'], { cwd: folder, env: { ...process.env, PORT: '0' }, detached: true });
  let output = '';
  return new Promise((resolve, reject) => {
    const note = (chunk) => {
      output += chunk;
      const url = /http:\/\/127[\d.]+:\d+/.exec(output)?.[0];
      if (url) resolve({ url, stop: () => process.kill(-child.pid) });
    };
    child.stdout.on('data', note);
    child.stderr.on('data', note);
    child.on('exit', () => reject(new Error(`npm start ended:\n${output}`)));
  });
}

/** Runs what `init` writes in a project that has installed the package. */
export function describeInit({ kit, project, isTarball }) {
  describe('init', () => {
    let server;
    afterEach(() => {
      server?.stop();
      server = undefined;
    });
    const stored = async (path) => (await fetch(`${server.url}/api/${path}`)).json();

    async function open(name, args, { installs = false } = {}) {
      const folder = join(project, name);
      await succeed(`npx formbinding init ${name} ${args}`, project);
      if (!installs) symlinkSync(join(project, 'node_modules'), join(folder, 'node_modules'));
      expect(await succeed('npm test', folder)).to.match(/[1-9]\d* passing/);
      server = await start(folder);
      const page = await kit.newPage();
      await page.goto(server.url);
      return page;
    }

    it('writes an application that passes its specs and stores a contact', async () => {
      // To install from git would build the package once more.
      const page = await open('contacts', '', { installs: isTarball });
      expect(
        JSON.parse(readFileSync(join(project, 'contacts/package.json'))).dependencies.formbinding,
      ).to.match(isTarball ? /^file:\.\.\/\.\.\/formbinding-.*\.tgz$/ : /^git\+file:.*repository/);
      await page.getByRole('button', { name: 'Save' }).click();
      await eventually(() => messageAt(page, '#name'), 'Name is required.');
      await page.fill('#name', 'Baker');
      await page.getByRole('button', { name: 'Save' }).click();
      await page.getByRole('gridcell', { name: 'Baker' }).waitFor();
      expect(await stored('contacts/1')).to.include({ name: 'Baker' });
      await expectAccessible(page);
    });

    if (!isTarball) return;

    it('starts from a database', async () => {
      const page = await open('from-database', '--db notes.sqlite');
      const name = page.locator('form').getByLabel('Name');
      await eventually(() => name.inputValue(), 'Stored');
      await name.fill('Edited');
      await page.getByRole('button', { name: 'Save' }).click();
      await eventually(async () => (await stored('notes/1')).name, 'Edited');
    });

    it('starts from an old page', async () => {
      writeFileSync(join(project, 'order.html'), OLD_PAGE, 'latin1');
      const page = await open('from-page', 'order.html');
      expect(await page.textContent('td')).to.contain('Straße');
      await page.fill('[name="order[street]"]', 'Mühlweg');
      await page.locator('[name="phone[]"]').nth(1).fill('555');
      await page.fill('[name="2nd-line"]', '3');
      await page.getByLabel('Large').check();
      await page.getByRole('button', { name: 'Send' }).click();
      await page.getByText('Saved as record 1.').waitFor();
      expect(await stored('order/1')).to.deep.equal({
        id: 1,
        order_street: 'Mühlweg',
        phone: ['', '555'],
        '2nd_line': 3,
        id_2: 'A1',
        size: 'l',
        source: 'web',
      });
    });
  });
}
