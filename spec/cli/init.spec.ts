import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { connect } from 'formbinding/server';
import { useCli } from './cli-kit.js';

// What it writes is run in spec/package/installed-init.ts.
describe('formbinding init', () => {
  const cli = useCli();
  const at = (name) => join(cli.folder, name);
  const text = (name) => readFileSync(at(name), 'utf8');

  it('writes nothing where a file, a link or a file in the place of a folder is in the way', async () => {
    cli.write('mine/tsconfig.json', 'mine');
    cli.write('mine/spec', 'a file');
    symlinkSync('nowhere', at('mine/README.md'));
    const { code, stderr } = await cli.run('init', 'mine');
    expect(code).to.equal(1);
    for (const name of ['tsconfig.json', 'spec', 'README.md']) expect(stderr).to.contain(`mine/${name}`);
    expect(readdirSync(at('mine'))).to.have.members(['tsconfig.json', 'spec', 'README.md']);
    expect(text('mine/tsconfig.json')).to.equal('mine');
  });

  it('uses app/ within a project, and packs the clone that it runs from', async () => {
    cli.write('package.json', '{}');
    expect((await cli.run('init')).stdout).to.contain('cd app');
    expect(text('package.json')).to.equal('{}');
    expect(JSON.parse(text('app/package.json')).dependencies.formbinding).to.equal(
      'file:vendor/formbinding.tgz',
    );
    expect(statSync(at('app/vendor/formbinding.tgz')).size).to.be.above(100_000);
  });

  it("keeps a database's address out of git, and a table with no key read-only", async () => {
    const knex = connect(at("o'd #1.sqlite"));
    await knex.raw('create table log (entry text)');
    await knex.destroy();
    await cli.run('init', 'shop', '--db', "o'd #1.sqlite");
    expect(text('shop/.env')).to.equal("DATABASE_URL=`../o'd #1.sqlite`\n");
    expect(text('shop/.gitignore')).to.contain('.env');
    expect(text('shop/src/tables.ts')).to.contain('Model: models.Log, isReadOnly: true');
  });

  it('copies what a page uses from its folder, and marks only the controls that need it', async () => {
    cli.write(
      'site/file.html',
      `<link rel="stylesheet" href="css/site.css?v=2"><img src="../outside.png">
      <form><input name="city" maxlength="9"><input name="id"><input name="pin" type="password"></form>`,
    );
    cli.write('site/css/site.css', 'body { background: url("../back.png") }');
    for (const name of ['site/back.png', 'site/unused.png', 'outside.png']) cli.write(name, 'image');
    const { stdout } = await cli.run('init', 'site/file.html', 'made');
    expect(stdout).to.contain('not stored: pin').and.contain('../outside.png');
    expect(readdirSync(at('made/public'))).to.have.members(['index.html', 'css', 'back.png']);
    expect(text('made/public/index.html').match(/data-bind-to="\w+"/g)).to.deep.equal([
      'data-bind-to="id_2"',
    ]);
    expect(text('made/src/models.ts')).to.contain('class FileRecord').and.contain('@MaxLength(9)');
  });

  it("gives the application its page's language, or English where that is not shipped", async () => {
    for (const [lang, name] of Object.entries({ 'de-AT': 'de', sv: 'en' })) {
      cli.write('page.html', `<html lang="${lang}"><form><input name="city"></form>`);
      await cli.run('init', lang, 'page.html');
      expect(text(`${lang}/src/page.ts`)).to.contain(`from 'formbinding/locales/${name}'`);
    }
  });

  for (const [args, code, message] of [
    [['a', 'b'], 2, '"b" is one too many'],
    [['a', '--table', 't'], 2, '--table and --form go with a page'],
    [['a', 'gone.html'], 1, 'Cannot read gone.html'],
    [['a', '--db', 'gone.sqlite'], 1, 'There is no database file'],
  ]) {
    it(`refuses ${args.join(' ')}`, async () => {
      const result = await cli.run('init', ...args);
      expect([result.code, existsSync(at('a'))]).to.deep.equal([code, false]);
      expect(result.stderr).to.contain(message);
    });
  }
});
