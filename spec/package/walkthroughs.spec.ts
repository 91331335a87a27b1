import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect } from 'chai';
import { build } from 'esbuild';
import { eventually, messageAt, useChromium } from '../support/chromium.js';
import { run, startServer } from '../support/processes.js';

/** Within the package, so that `formbinding` is the built one. */
const FOLDER = resolve('dist/.walkthrough');
/** A block of code whose first line names its file. */
const FILE = /^```\w+\n((?:\/\/|<!--) ((?:src|spec|public)\/[\w.]+)[^]*?)^```/gm;

describe('the files that the manual prints, in an application from init', function () {
  this.timeout(120_000);
  const kit = useChromium();
  let server;
  beforeEach(() => cpSync('templates/common', FOLDER, { recursive: true }));
  afterEach(async () => {
    await server?.stop();
    rmSync(FOLDER, { recursive: true });
  });

  const stored = async (path) => (await fetch(`${server.url}/api/${path}`)).json();
  const save = (page) => page.getByRole('button', { name: 'Save' }).click();
  const compile = (entryPoints, options) =>
    build({ absWorkingDir: FOLDER, entryPoints, bundle: true, format: 'esm', logLevel: 'error', ...options });
  const compileForNode = (file) => compile([file], { outdir: 'out', platform: 'node', packages: 'external' });

  async function expectSuccess(command, ...args) {
    const { code, stdout, stderr } = await run(resolve('node_modules/.bin', command), args, { cwd: FOLDER });
    expect(code, stdout + stderr).to.equal(0);
    return stdout;
  }

  function write(text) {
    for (const [, code, name] of text.matchAll(FILE)) {
      mkdirSync(dirname(join(FOLDER, name)), { recursive: true });
      writeFileSync(join(FOLDER, name), code);
    }
  }

  /** Writes the files in some text, starts the server again, and opens the page. */
  async function follow(text) {
    await kit.page?.close();
    await server?.stop();
    write(text);
    await compile(['src/page.ts', 'src/page.css'], { outdir: 'public/build' });
    await compileForNode('src/server.ts');
    server = await startServer(['out/server.js'], { cwd: FOLDER, env: { DATABASE_URL: 'data.sqlite' } });
    const page = await kit.newPage();
    await page.goto(server.url);
    return page;
  }

  it("make the README's example work", async () => {
    const page = await follow(readFileSync('README.md', 'utf8'));
    await page.getByLabel('E-mail').fill('baker@example.com');
    await save(page);
    await eventually(() => messageAt(page, '#tbFirstName'), 'First name is required.');
    await page.fill('#tbFirstName', 'Baker');
    await save(page);
    await eventually(() => stored('customers/1'), { id: 1, firstName: 'Baker', email: 'baker@example.com' });
  });

  it('make each step of the tutorial work', async () => {
    const [, , form, rules, parts, list, specs] = readFileSync('docs/tutorial.md', 'utf8').split(/^## /m);
    let page = await follow(form);
    await page.fill('#txtCustomerName', 'Baker');
    await page.selectOption('#cboStatus', 'ready');
    await save(page);
    await eventually(async () => (await stored('jobs/1')).status, 'ready');

    page = await follow(rules);
    await save(page);
    await eventually(() => messageAt(page, '#txtCustomerName'), 'Customer is required.');

    page = await follow(parts);
    await page.fill('#txtCustomerName', 'Carrier');
    await page.getByRole('button', { name: 'Add a part' }).click();
    await page.locator('[name$="[description]"]').fill('Spoke');
    await page.getByLabel('Quantity').fill('4');
    await eventually(() => page.textContent('#partCount'), '4');
    await save(page);
    await eventually(async () => (await stored('jobs/2')).parts?.map(({ quantity }) => quantity), [4]);

    page = await follow(list);
    await eventually(() => page.inputValue('#txtCustomerName'), 'Baker');
    await page.getByRole('gridcell', { name: 'Carrier' }).click();
    await eventually(() => page.inputValue('#txtCustomerName'), 'Carrier', 20_000);
    await eventually(() => page.textContent('#partCount'), '4');

    write(specs);
    await compileForNode('spec/app.spec.ts');
    expect(await expectSuccess('mocha', '--no-config', 'out/app.spec.js')).to.contain('1 passing');
    // The types of Express are not installed here. The server is compiled by installed-init.ts.
    rmSync(join(FOLDER, 'src/server.ts'));
    await expectSuccess('tsc', '-p', '.');
  });
});
