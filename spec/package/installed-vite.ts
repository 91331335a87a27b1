import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { eventually, messageAt } from '../support/chromium.js';
import { startServer } from '../support/processes.js';
import { succeed } from './succeed.js';

const MAIN = `import { IsNotEmpty } from 'class-validator';
import { bindable, FormBinder, MemoryStore, model } from 'formbinding';
import 'formbinding/style.css';

@model({ table: 'notes' })
class Note {
  @bindable({ key: true }) id?: number;
  @bindable({ rules: [IsNotEmpty()] }) name = '';
}

document.querySelector('#app')!.innerHTML = '<form><input id="name"><button>Save</button></form>';
new FormBinder(document.forms[0], Note, new MemoryStore(Note));
addEventListener('formbinding:saved', ({ detail }) => (document.title = JSON.stringify(detail.record)));`;

/** Runs in Node with the oldest class-validator that is accepted. */
const RULES = `import { IsEmail, IsOptional, Length, MaxLength, ValidateIf } from 'class-validator';
import { defineModel, validate } from 'formbinding';
const Note = defineModel('Note', {
  mail: { default: 'a', rules: [IsEmail()] },
  blank: { default: '', rules: [IsOptional(), Length(2, 3)] },
  off: { default: 'abc', rules: [ValidateIf(() => false), MaxLength(1)] },
  long: { default: 'abc', rules: [MaxLength(1)] },
});
console.log((await validate(new Note())).map(({ path, code }) => path + ' ' + code).join());`;

/** The project that `npm create vite` makes, set up as docs/setup.md says, with the oldest class-validator. */
export function describeVite({ kit, scratch, tarball }) {
  describe("in create-vite's vanilla TypeScript template", () => {
    const project = join(scratch, 'vite-app');
    const at = (name) => join(project, name);
    before(async () => {
      await succeed('npx --yes create-vite@9 vite-app --template vanilla-ts --no-interactive', scratch);
      await succeed(`npm install ${tarball()} class-validator@0.14.0`, project);
      writeFileSync(at('src/main.ts'), MAIN);
    });

    async function savesANote(...command) {
      const args = ['node_modules/vite/bin/vite.js', ...command, '--host', '127.0.0.1', '--port', '0'];
      const server = await startServer(args, { cwd: project, env: { NO_COLOR: '1' } });
      try {
        const page = await kit.newPage();
        await page.goto(server.url, { timeout: 60_000 });
        await page.getByRole('button').click({ timeout: 60_000 });
        await eventually(() => messageAt(page, '#name'), 'Name is required.');
        await page.locator('#name').pressSequentially('Typed\n');
        await eventually(() => page.title(), '{"id":1,"name":"Typed"}');
      } finally {
        await kit.page.close();
        await server.stop();
      }
    }

    it('runs the rules of class-validator 0.14', async () => {
      writeFileSync(at('rules.js'), RULES);
      expect(await succeed('node rules.js', project)).to.equal('mail isEmail,long maxLength\n');
    });

    it('works with standard decorators, given the plug-in in the manual', async () => {
      const [, config] = /^```js\n(\/\/ vite\.config\.js\n[^]*?)^```/m.exec(
        readFileSync('docs/setup.md', 'utf8'),
      );
      writeFileSync(at('standard.config.js'), config);
      await succeed('npm run build -- --config standard.config.js', project);
      await savesANote('preview');
    });

    it('works with one line added to tsconfig.json, in development and when built', async () => {
      const settings = readFileSync(at('tsconfig.json'), 'utf8');
      writeFileSync(
        at('tsconfig.json'),
        settings.replace('"compilerOptions": {', '$& "experimentalDecorators": true,'),
      );
      await savesANote();
      await succeed('npm run build', project);
      await savesANote('preview');
    });
  });
}
