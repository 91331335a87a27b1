import { expect } from 'chai';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { run } from '../../support/processes.js';

const PROGRAM = `import { Type } from 'class-transformer';
  import { IsNotEmpty } from 'class-validator';
  import { bindable, MemoryStore, model, validate } from 'formbinding';
  import { z } from 'zod';
  class Address { @bindable({ rules: [IsNotEmpty()] }) city = ''; }
  class Base { @bindable({ key: true }) id?: number; }
  @model({ table: 'people' })
  class Person extends Base {
    @bindable({ rules: [IsNotEmpty()] }) name = '';
    @bindable({ rules: [z.email()] }) accessor email = '';
    @bindable({ rules: [Type(() => Date)] }) born?: Date;
    @bindable() address = new Address();
    @bindable() get initial() { return this.name[0]; }
    secret = 'undeclared';
  }
  class Sibling extends Base { @bindable() size = 0; }
  const store = new MemoryStore(Person);
  const values = { name: 'Baker', email: 'b@example.com', born: new Date(0), address: { city: 'Oslo' }, secret: 'x' };
  await store.save(Object.assign(new Person(), values));
  const { id, initial, email, born, secret } = await store.get(1);
  const paths = async (record) => (await validate(record)).map(({ path }) => path);
  console.log(JSON.stringify([await paths(new Person()), await paths(new Sibling()), id, initial, email, born.getTime(), secret]));`;

const COMPILERS = {
  tsc: (source, experimentalDecorators) =>
    ts.transpileModule(source, {
      compilerOptions: { target: 'es2022', module: 'esnext', experimentalDecorators },
    }).outputText,
  esbuild: (source, experimentalDecorators) =>
    transformSync(source, {
      loader: 'ts',
      target: 'es2022',
      minify: true,
      tsconfigRaw: { compilerOptions: { experimentalDecorators } },
    }).code,
};
const execute = (code) => run(process.execPath, ['--input-type=module', '-e', code]);

describe('decorators', () => {
  for (const [name, compile] of Object.entries(COMPILERS)) {
    for (const isExperimental of [false, true]) {
      it(`work from ${name} with experimentalDecorators ${isExperimental}`, async () => {
        const { stdout, stderr } = await execute(compile(PROGRAM, isExperimental));
        expect(stderr).to.equal('');
        expect(JSON.parse(stdout)).to.deep.equal([
          ['name', 'email', 'address.city'],
          [],
          1,
          'B',
          'b@example.com',
          0,
          'undeclared',
        ]);
      });
    }
  }

  it('refuse a private property', async () => {
    const source = `import { bindable } from 'formbinding'; class A { @bindable() #pin = 1; }`;
    expect((await execute(COMPILERS.tsc(source, false))).stderr).to.contain(
      '@bindable #pin: it must be a public',
    );
  });
});
