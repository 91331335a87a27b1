// npm run bench [-- NAME...]
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';

const ALL = [
  'forms',
  'forms-large',
  'editor',
  'grid',
  'grid-large',
  'csv',
  'csv-large',
  'database',
  'http',
  'paging',
  'relations',
  'bounds',
  'live',
  'files',
  'application',
  'size',
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : ALL;
const unknown = wanted.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${ALL.join(', ')}.`);
if (!existsSync('bench/node_modules'))
  execSync('npm ci --ignore-scripts', { cwd: 'bench', stdio: 'inherit' });

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of wanted) await (await import(`./${name}.js`)).default();
