import { expect } from 'chai';
import { build } from 'esbuild';
import ts from 'typescript';
import { useChromium } from '../../support/chromium.js';

const compile = (source) =>
  ts.transpileModule(source, {
    compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true, target: 'ES2022' },
  }).outputText;

const MODULES = {
  parent: `import { Type } from 'class-transformer';
    import { bindable } from './dist/index.js';
    export class Parent { @bindable() age: number; @bindable() @Type(() => Date) born: unknown; }`,
  child: `import { bindable } from './dist/index.js';
    import { Parent } from 'parent';
    export class Child extends Parent { @bindable() member: boolean; }`,
  // As reflect-metadata 0.1 does, it adds only the functions that are missing.
  modest: `const records = new Map();
    Reflect.defineMetadata = (key, value, target, name) => records.set(target, { ...records.get(target), [key + name]: value });
    Reflect.getOwnMetadata = (key, target, name) => records.get(target)?.[key + name];`,
};

/** A browser bundle of the built package that loads some modules in order, and then reads a form. */
async function bundle(order) {
  const contents = `${order.map((name) => `import '${name}';`).join('')}
    import { Child } from 'child';
    import { FormBinding } from './dist/index.js';
    const child = new Child();
    FormBinding.bindControlsToObject(child, document.forms[0]);
    window.outcome = [child.age, child.born instanceof Date, child.member];
    window.Child = Child;`;
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^(parent|child|modest)$/ }, ({ path }) => ({ path, namespace: 'spec' }));
    bundler.onLoad({ filter: /./, namespace: 'spec' }, ({ path }) => ({
      contents: compile(MODULES[path]),
      resolveDir: '.',
    }));
  };
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    write: false,
    plugins: [{ name: 'modules', setup }],
  });
  return outputFiles[0].text;
}

describe("the compiler's metadata in a browser bundle", () => {
  const kit = useChromium();
  const open = async (order) => {
    const page = await kit.newPage();
    await page.goto(
      kit.serve(
        '<form><input id="age" value="7"><input id="born" value="2024-02-29"><input id="member" value="no"></form>',
      ),
    );
    await page.addScriptTag({ content: await bundle(order) });
    return page;
  };

  for (const [when, order] of Object.entries({
    'with no polyfill': [],
    'with reflect-metadata loaded first': ['reflect-metadata', 'parent'],
    'with reflect-metadata loaded between two classes': ['parent', 'reflect-metadata'],
    'with a later polyfill that replaces nothing': ['parent', 'modest'],
  })) {
    it(`gives types, inherited ones too, ${when}`, async () => {
      expect(await (await open(order)).evaluate(() => outcome)).to.deep.equal([7, true, false]);
    });
  }

  for (const polyfill of ['reflect-metadata', 'modest']) {
    it(`shares its records with a polyfill that comes later (${polyfill})`, async () => {
      const page = await open(['parent', polyfill]);
      const seen = await page.evaluate(() => {
        Reflect.defineMetadata('mine', 'kept', Child);
        return [
          Reflect.getOwnMetadata('design:type', Child.prototype, 'member').name,
          Reflect.getMetadata('mine', class extends Child {}),
        ];
      });
      expect(seen).to.deep.equal(['Boolean', 'kept']);
    });
  }
});
