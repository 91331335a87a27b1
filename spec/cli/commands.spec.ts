import { mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { DATABASES, useDatabase } from '../support/databases.js';
import { run } from '../support/processes.js';
import { createShop, useCli } from './cli-kit.js';

const MODELS = `import { IsNotEmpty } from 'class-validator';
import { bindable } from 'formbinding';
export class Other { @bindable() colour = ''; }
export class Customer { @bindable() @IsNotEmpty() lastName: string = ''; @bindable() city: string = ''; }`;

describe('the command line', () => {
  const cli = useCli();

  it('has help, a version, and errors that say what to do', async () => {
    expect((await cli.run('--help')).stdout).to.match(/^Usage: formbinding/);
    expect((await cli.run('--version')).stdout).to.match(/^\d+\.\d+\.\d+\n$/);
    const mistakes = [
      [[], 2, /A command is needed/],
      [['serve', '--nope'], 2, /--nope/],
      [['models'], 2, /needs --db/],
      [['serve', 'x.html', '--host', '0.0.0.0'], 2, /needs a token/],
      [['serve', 'missing.html'], 1, /Cannot read missing\.html/],
      [['serve', '--db', 'missing.sqlite'], 1, /no database file/],
      [
        ['models', '--db', 'mysql://me:secret@127.0.0.1:1/x'],
        1,
        /^formbinding: Cannot open mysql:\/\/me@127/,
      ],
    ];
    for (const [args, code, message] of mistakes) {
      const result = await cli.run(...args);
      expect([result.code, result.stderr]).to.satisfy(
        ([given, text]) => given === code && message.test(text),
        result.stderr,
      );
    }
  });

  describe('check', () => {
    const check = (html, ...options) => (
      cli.write('models.ts', MODELS),
      cli.write('form.html', html),
      cli.run('check', 'form.html', '--models', 'models.ts', ...options)
    );

    it('names the controls on which a script starts a widget that it does not know', async () => {
      const form = '<form><input id="lastName"><input id="city"></form>';
      const warned = async (script) =>
        (await check(`${form}<script>${script}</script>`)).stdout.match(
          /\w+(?="> has a widget.*registerAdapter)/g,
        );
      expect(await warned(`$('#city').selectize(); $('#lastName').val('').select2()`)).to.deep.equal([
        'city',
      ]);
      expect(await warned(`Jodit.make('#lastName'); new Cleave('#city', {})`)).to.deep.equal(['lastName']);
    });

    it('prints guesses as an option to paste, and counts them as bound only with --guess', async () => {
      const html =
        '<form><p id="surname"><b>Hello</b></p><input name="surname"><input placeholder="Your town"></form>';
      const option = `  controls: {\n    lastName: 'input[name="surname"]',\n    city: 'input[placeholder="Your town"]',\n  },`;
      const plain = await check(html);
      const guessing = await check(html, '--guess');
      expect([plain.code, guessing.code]).to.deep.equal([1, 0]);
      expect(plain.stdout).to.contain('with Customer').and.to.contain(option);
      expect(guessing.stdout).to.contain('<input name="surname">  (guess)');
    });

    it('prints the report and passes a form that fits, misnested or not', async () => {
      const { code, stdout } = await check(
        '<table><form><tr><td><input id="tbLastName"></td><td><input id="cty"></td></tr></form></table><input id="city">',
      );
      expect([code, stdout]).to.satisfy(
        ([given, text]) =>
          given === 0 &&
          /with Customer[^]*lastName +<input id="tbLastName"> +\(affix\)[^]*city\. Did you mean <input id="cty">/.test(
            text,
          ),
        stdout,
      );
    });

    it('fails on an unbound required property, and on a tie', async () => {
      const results = [
        await check('<form><input id="lastNane"><input id="city"></form>'),
        await check('<form><input id="tbLastName"><input id="txtLastName"></form>'),
      ];
      expect(results.map(({ code }) => code)).to.deep.equal([1, 1]);
      expect(results.map(({ stdout }) => stdout).join()).to.match(
        /lastName is required and has no control\. Did you mean <input id="lastNane">[^]*lastName: a tie/,
      );
    });
  });

  for (const kind of DATABASES) {
    describe(`models, on ${kind}`, () => {
      const database = useDatabase(kind);

      it('writes classes that compile strictly, and that serve can use', async function () {
        this.timeout(60_000);
        await createShop(database.knex);
        const { stdout } = await cli.run('models', '--db', database.url);
        expect(stdout).to.contain(
          "@model({ table: 'customers' })\nexport class Customer {\n  @bindable({ key: true }) id?: number;\n  @bindable({ column: 'full_name' }) @MaxLength(40) fullName: string = '';",
        );
        expect(stdout).to.contain(
          "@bindable({ list: () => OrderLine, foreignKey: 'customerId' }) orderLines: OrderLine[] = [];",
        );
        cli.write('models.ts', stdout);
        mkdirSync(join(cli.folder, 'node_modules'));
        for (const [name, target] of Object.entries({
          formbinding: '.',
          'class-validator': 'node_modules/class-validator',
        }))
          symlinkSync(resolve(target), join(cli.folder, 'node_modules', name));
        const flags =
          '--noEmit --strict --skipLibCheck --experimentalDecorators --target es2022 --module preserve models.ts'.split(
            ' ',
          );
        expect(await run(resolve('node_modules/.bin/tsc'), flags, { cwd: cli.folder })).to.include({
          stdout: '',
          code: 0,
        });
        const { url } = await cli.serve('--db', database.url, '--models', 'models.ts');
        expect((await (await fetch(`${url}/api/customers/1`)).json()).orderLines).to.deep.equal([
          { customerId: 1, lineNo: 1, price: '9.50', serial: '5' },
        ]);
        expect((await cli.run('models', '--db', database.url, '--out', 'models.ts')).stderr).to.match(
          /exists, and may have been edited/,
        );
      });
    });
  }
});
