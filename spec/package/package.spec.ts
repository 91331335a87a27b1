import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { transform } from 'esbuild';
import ts from 'typescript';
import { bundle, DECORATORS, ONE_CLASS } from '../support/bundles.js';
import { run } from '../support/processes.js';

/** Gzipped bytes. These only keep the bundles from growing. The targets, 38.8 and 33 kB, are missed: see docs/benchmarks.md. */
const CEILINGS = { dropIn: 69_200, oneClass: 59_200 };

describe('the built package', function () {
  this.timeout(60_000);

  it('exports exactly what public-api.json lists, types included', () => {
    const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(
      ([, target]) => target.types,
    );
    const program = ts.createProgram(
      entries.map(([, { types }]) => types),
      { noLib: true, types: [], module: ts.ModuleKind.NodeNext },
    );
    const checker = program.getTypeChecker();
    const namesOf = (file) =>
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
        .map(({ name }) => name)
        .sort();
    expect(Object.fromEntries(entries.map(([entry, { types }]) => [entry, namesOf(types)]))).to.deep.equal(
      JSON.parse(readFileSync('spec/package/public-api.json', 'utf8')),
    );
  });

  it('keeps the drop-in script under its ceiling, and in ASCII', () => {
    const script = readFileSync('dist/formbinding.min.js');
    expect([gzipSync(script).length, script.some((byte) => byte > 127)]).to.satisfy(
      ([size, isWide]) => size <= CEILINGS.dropIn && !isWide,
    );
  });

  it('keeps a bundle of one class with six rules under its ceiling', async () => {
    expect(gzipSync((await bundle(ONE_CLASS)).outputFiles[0].contents).length).to.be.at.most(
      CEILINGS.oneClass,
    );
  });

  it('leaves reflect-metadata and the stores out of that bundle', async () => {
    const [{ inputs }] = Object.values((await bundle(ONE_CLASS)).metafile.outputs);
    expect(
      Object.keys(inputs).filter((file) => /reflect-metadata|dist\/(store|records)/.test(file)),
    ).to.deep.equal([]);
  });

  it('pulls no server code into a browser bundle', async () => {
    const { metafile } = await bundle(
      ['index', 'ui/index', 'csv/index', 'testing/index']
        .map((entry, at) => `export * as m${at} from './dist/${entry}.js';`)
        .join(''),
    );
    expect(
      Object.keys(metafile.inputs).filter((file) =>
        /dist\/(server|cli)|knex|mysql|libsql|happy-dom/.test(file),
      ),
    ).to.deep.equal([]);
  });

  for (const useDefineForClassFields of [true, false]) {
    it(`imports with no DOM, and works minified with no decorator metadata, class fields ${useDefineForClassFields ? 'on' : 'off'}`, async () => {
      const source = `import { Type } from 'class-transformer';
        import { bindable, MemoryStore } from 'formbinding';
        import 'formbinding/ui'; import 'formbinding/csv'; import 'formbinding/server'; import 'formbinding/testing';
        class Person { @bindable({ key: true }) id?: number; @bindable() age = 0; @bindable() @Type(() => Date) born?: Date; }
        const store = new MemoryStore(Person);
        await store.save(Object.assign(new Person(), { age: 3, born: new Date(0) }));
        console.log(JSON.stringify([(await store.get(1)).born.getTime(), await store.count({ where: { age: { gt: 2 } } })]));`;
      const { code } = await transform(source, {
        loader: 'ts',
        minify: true,
        format: 'esm',
        tsconfigRaw: { compilerOptions: { ...DECORATORS.compilerOptions, useDefineForClassFields } },
      });
      expect(await run(process.execPath, ['--input-type=module', '-e', code])).to.deep.equal({
        code: 0,
        stdout: '[0,1]\n',
        stderr: '',
      });
    });
  }
});
