import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { run } from '../support/processes.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const FOLDER = 'dist/.examples';
/** A block that starts with its file's name is run by walkthroughs.spec.ts instead. */
const EXAMPLE = /^```ts\n(?!\/\/ (?:src|spec)\/)([^]*?)^```/gm;

/** What an example may use without declaring it. */
const GIVEN = `import type { Knex } from 'knex';
  import type { FormBinder, Store } from 'formbinding';
  import * as samples from '../../samples/models.js';
  declare global {
    const { Customer, State }: typeof samples;
    type Customer = samples.Customer;
    const form: HTMLFormElement, element: HTMLElement, file: File, request: Request, knex: Knex;
    const customer: Customer, store: Store<Customer>, binder: FormBinder<Customer>;
  }`;

const WRONG_PATHS = `import { BindingSource, FormBinding } from 'formbinding';
  FormBinding.bind(form, customer, { controls: { 'orders[0].lines[1].price': 'a', city: 'b' } });
  // @ts-expect-error
  FormBinding.bind(form, customer, { controls: { cty: 'a' } });
  // @ts-expect-error
  FormBinding.bind(form, customer, { bindings: [{ control: 'a', path: 'orders[0].nope' }] });
  // @ts-expect-error
  await store.find({ orderBy: { surname: 'asc' } });
  // @ts-expect-error
  await new BindingSource(store).detail('orders').sortBy('city');`;

describe('the docs', function () {
  this.timeout(120_000);
  after(() => rmSync(FOLDER, { recursive: true, force: true }));

  it('have examples that compile strictly against the built types, where a wrong path does not', async () => {
    const examples = PAGES.flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(EXAMPLE)].map(([, code], at) => [
        `${page.replace(/\W/g, '-')}-${at}`,
        code,
      ]),
    );
    mkdirSync(FOLDER, { recursive: true });
    for (const [name, code] of [...examples, ['given', GIVEN], ['wrong-paths', WRONG_PATHS]])
      writeFileSync(join(FOLDER, `${name}.ts`), `${code}\nexport {};`);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      experimentalDecorators: true,
      target: 'es2022',
      module: 'nodenext',
      types: ['node', 'mocha'],
    };
    writeFileSync(
      join(FOLDER, 'tsconfig.json'),
      JSON.stringify({ compilerOptions, files: readdirSync(FOLDER) }),
    );
    expect(examples.length).to.be.above(15);
    expect(await run('node_modules/.bin/tsc', ['-p', FOLDER])).to.include({ stdout: '', code: 0 });
  });

  it('link only to files that exist', () => {
    const links = PAGES.flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) =>
        join(dirname(page), target),
      ),
    );
    expect(links.filter((path) => !existsSync(path))).to.deep.equal([]);
  });
});
