// Installs this suite's packages when its lock file is newer than they are.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const folder = new URL('.', import.meta.url);
const changed = (path) => statSync(new URL(path, folder), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changed('package-lock.json') > changed('node_modules/.package-lock.json') + 5000) {
  execSync('npm ci --ignore-scripts', { cwd: folder, stdio: 'inherit' });
}
