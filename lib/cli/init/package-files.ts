import { basename } from 'node:path';
import { dialectForUrl } from '../../server/dialects/index.js';
import { manifestIn, originFor } from './own-package.js';
import { PACKAGE_ROOT, type Files } from './templates.js';

const INSTALL_IF_MISSING = `node -e "process.exit(fs.existsSync('node_modules') ? 0 : 1)" || npm install`;
const SCRIPTS = {
  build:
    'esbuild src/page.ts src/page.css --bundle --format=esm --sourcemap --outdir=public/build --log-level=warning',
  prestart: INSTALL_IF_MISSING,
  start: 'npm run --silent build && tsx src/server.ts',
  pretest: INSTALL_IF_MISSING,
  test: 'tsc && mocha --node-option import=tsx "spec/**/*.spec.ts"',
};

function packageNameOf(folder: string): string {
  const words =
    basename(folder)
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const name = words.join('-');
  return name && name !== 'formbinding' ? name : 'app';
}

/** The package.json of an application in a folder, which uses the versions that formbinding is tested with. */
export function packageFiles(folder: string, db = ''): Files {
  const own = manifestIn(PACKAGE_ROOT);
  const known = { ...own.peerDependencies, ...own.devDependencies, ...own.dependencies };
  const versionsOf = (...names: string[]) => Object.fromEntries(names.map((name) => [name, known[name]]));
  const { dependency, files } = originFor(folder);
  const driver = db && dialectForUrl(db)?.urls.driver;
  const manifest = {
    name: packageNameOf(folder),
    private: true,
    type: 'module',
    scripts: SCRIPTS,
    dependencies: {
      ...versionsOf('class-validator', 'esbuild', 'express'),
      formbinding: dependency,
      ...(driver && versionsOf(driver)),
      tsx: '^4.23.0',
    },
    devDependencies: {
      '@types/express': '^5.0.0',
      ...versionsOf('@types/mocha', '@types/node', 'happy-dom', 'mocha', 'typescript'),
    },
  };
  return { ...files, 'package.json': `${JSON.stringify(manifest, null, 2)}\n` };
}
