import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { minify } from 'terser';
import { bundle, ONE_CLASS } from '../spec/support/bundles.js';
import { table, target } from './report.js';

const kB = (code) => gzipSync(code).length / 1000;
const bundled = async (source) => (await bundle(source)).outputFiles[0].text;

/** The same class with stand-ins for the library, which leaves what class-validator brings. */
const RULES_ALONE = ONE_CLASS.replace(
  /import \{ bindable.*/,
  'const bindable = () => () => {}, FormBinding = { bind: console.log };',
);

export default async function () {
  const script = kB(readFileSync('dist/formbinding.min.js'));
  const oneClass = await bundled(ONE_CLASS);
  table(
    'Gzipped, in kB',
    ['', 'size'],
    [
      ['formbinding.min.js', script],
      ['Alpine', kB(readFileSync('bench/node_modules/alpinejs/dist/cdn.min.js'))],
      ['one class, by esbuild', kB(oneClass)],
      ['one class, by esbuild and terser', kB((await minify(oneClass, { module: true })).code)],
      ['its six rules alone, by esbuild', kB(await bundled(RULES_ALONE))],
      ['Knockout', kB(readFileSync('bench/node_modules/knockout/build/output/knockout-latest.js'))],
    ],
  );
  target('the script against 38.8 kB', script / 38.8, 1);
  target('one class against 33 kB', kB(oneClass) / 33, 1);
}
