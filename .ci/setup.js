// Lets `npm start` and `npm test` work on a fresh clone: installs when the lock file is newer than
// node_modules, and builds when lib/ is newer than dist/. It runs before any dependency exists.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: 'inherit' });

if (changed('package-lock.json') > changed('node_modules/.package-lock.json') + 5000) {
  run('npm ci --include=dev --ignore-scripts');
}
const sources = [
  'esbuild.config.js',
  ...readdirSync('lib', { recursive: true }).map((file) => `lib/${file}`),
];
if (Math.max(...sources.map(changed)) > changed('dist/formbinding.min.js')) run('npm run build');
