// Run by `npm run test:package`. It installs from the registry and takes minutes, so `npm test` leaves it out.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { eventually, useChromium } from '../support/chromium.js';
import { startServer } from '../support/processes.js';
import { APPLICATION_TOOLS, describeInit } from './installed-init.js';
import { describeVite } from './installed-vite.js';
import { succeed } from './succeed.js';

const FILES = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      target: 'ES2022',
      module: 'NodeNext',
      experimentalDecorators: true,
      skipLibCheck: true,
      outDir: 'out',
    },
    include: ['*.ts'],
  }),
  'index.html': '<form><input id="tbName" required><button>Save</button></form>',
  'models.ts': `import { IsNotEmpty } from 'class-validator';
    import { Type } from 'class-transformer';
    import { bindable, model } from 'formbinding';
    @model({ table: 'notes' })
    export class Note { @bindable({ key: true }) id?: number; @bindable() @IsNotEmpty() name: string = ''; @bindable() @Type(() => Date) due?: Date; }`,
  'main.ts': `import { FormBinder, MemoryStore } from 'formbinding';
    import { Note } from './models.js';
    const binder = new FormBinder(document.forms[0], Note, new MemoryStore(Note));
    addEventListener('formbinding:saved', () => (document.title = JSON.stringify(binder.record)));`,
  'store.ts': `import { connect, ensureSchema, Repository } from 'formbinding/server';
    import { Note } from './models.js';
    const knex = connect('notes.sqlite');
    await ensureSchema(knex, [Note]);
    const notes = new Repository(knex, Note);
    await notes.save(Object.assign(new Note(), { name: 'Stored' }));
    console.log((await notes.get(1))?.name);
    await knex.destroy();`,
};

describe('the package as users get it', function () {
  this.timeout(600_000);
  const kit = useChromium();
  const scratch = mkdtempSync(join(tmpdir(), 'formbinding-'));
  const tarball = () =>
    join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    );
  before(async () => {
    const tracked = (await succeed('git ls-files --cached --others --exclude-standard')).trim().split('\n');
    for (const file of tracked.filter(existsSync)) cpSync(file, join(scratch, 'repository', file));
    await succeed(
      'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm copy',
      join(scratch, 'repository'),
    );
    await succeed(`npm pack --pack-destination ${scratch}`);
  });
  after(() => rmSync(scratch, { recursive: true }));

  it('passes publint and are-the-types-wrong', async () => {
    await succeed(`npx publint run --strict ${tarball()}`);
    await succeed(`npx attw ${tarball()} --profile esm-only --entrypoints . ui csv xlsx server testing`);
  });

  describeVite({ kit, scratch, tarball });

  for (const [origin, source] of Object.entries({
    'npm pack': tarball,
    'a git URL': () => `git+file://${scratch}/repository`,
  })) {
    describe(`from ${origin}`, () => {
      const project = join(scratch, origin.replaceAll(' ', '-'));
      before(async () => {
        mkdirSync(project);
        for (const [name, text] of Object.entries(FILES)) writeFileSync(join(project, name), text);
        await succeed(`npm install ${source()} typescript@6 vite@8 ${APPLICATION_TOOLS}`, project);
      });

      it('stores a record, compiled by tsc', async () =>
        expect(await succeed('npx tsc && node out/store.js', project)).to.equal('Stored\n'));

      const BUNDLERS = {
        esbuild: 'npx esbuild main.ts --bundle --minify --format=esm --outfile=bundle.js',
        Vite: `echo '<script type="module" src="main.ts"></script>' > page.html && echo 'export default { build: { rollupOptions: { input: "page.html" } } }' > vite.config.js && npx vite build && cp dist/assets/page-*.js bundle.js`,
      };
      for (const [name, command] of Object.entries(BUNDLERS)) {
        it(`binds a form, bundled by ${name}`, async () => {
          await succeed(command, project);
          kit.files = { '/bundle.js': readFileSync(join(project, 'bundle.js')) };
          const page = await kit.newPage();
          await page.goto(
            kit.serve(`${FILES['index.html']}<script type="module" src="/bundle.js"></script>`),
          );
          await page.locator('input').pressSequentially('Typed\n');
          await eventually(() => page.title(), /"id":1,"name":"Typed"/);
        });
      }

      it('runs each command', async () => {
        expect(await succeed('npx formbinding check index.html --models models.ts', project)).to.contain(
          'tbName',
        );
        expect(await succeed('npx formbinding models --db notes.sqlite', project)).to.contain(
          'export class Note',
        );
        for (const [args, address] of [
          [['index.html'], '/_formbinding/formbinding.min.js'],
          [['--db', 'notes.sqlite'], '/api/notes/1'],
        ]) {
          const server = await startServer(['node_modules/.bin/formbinding', 'serve', ...args], {
            cwd: project,
          });
          const statuses = await Promise.all(
            ['/', address].map(async (path) => (await fetch(server.url + path)).status),
          ).finally(server.stop);
          expect(statuses).to.deep.equal([200, 200]);
        }
      });

      describeInit({ kit, project, isTarball: source === tarball });
    });
  }
});
