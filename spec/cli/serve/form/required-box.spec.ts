import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { useCli } from '../../cli-kit.js';

const PAGE = `<form><input name="city">
  <label><input type="checkbox" name="terms" required> Terms</label>
  <input type="checkbox" name="news"><input type="checkbox" name="off" required disabled></form>`;

describe("a page's required checkbox", () => {
  const cli = useCli();
  beforeEach(() => cli.write('page.html', PAGE));

  it('must be ticked in a post to serve', async () => {
    const { url } = await cli.serve('page.html', '--port', '0');
    const send = (values) =>
      fetch(new URL('/_formbinding/send', url), { method: 'POST', body: new URLSearchParams(values) });
    const refused = await send({ city: 'Oslo' });
    expect(refused.status).to.equal(422);
    expect(await refused.text()).to.contain('Terms is required.');
    expect(await (await send({ city: 'Oslo', terms: 'on' })).text()).to.contain('Saved as record 1.');
  });

  it('is a rule of the class that init writes', async () => {
    await cli.run('init', 'made', 'page.html');
    const { code, stdout } = await cli.run('check', 'page.html', '--models', 'made/src/models.ts');
    expect(code, stdout).to.equal(0);
    expect(
      readFileSync(join(cli.folder, 'made/src/models.ts'), 'utf8').match(/isTicked === true/g),
    ).to.have.length(1);
  });
});
