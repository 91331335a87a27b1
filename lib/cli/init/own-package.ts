import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { PACKAGE_ROOT, type Files } from './templates.js';

/** The parts of a package.json that are read here. */
interface Manifest {
  files: string[];
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
  peerDependencies: Record<string, string>;
}

/** How an application gets formbinding: its entry in package.json, and any file that this names. */
export interface Origin {
  dependency: string;
  files: Files;
}

const VENDORED = 'vendor/formbinding.tgz';
const LOCAL = /^(file|link|workspace):/;

export function manifestIn(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** The entry that installed the running package, in a project or in npx's cache, and the folder that has it. */
function installation(): { entry: string; folder: string } | undefined {
  if (!PACKAGE_ROOT.split(sep).includes('node_modules')) return undefined;
  for (let folder = dirname(PACKAGE_ROOT); folder !== dirname(folder); folder = dirname(folder)) {
    if (!existsSync(join(folder, 'package.json'))) continue;
    const { dependencies, devDependencies } = manifestIn(folder);
    const entry = dependencies?.formbinding ?? devDependencies?.formbinding;
    if (entry) return { entry, folder };
  }
  return undefined;
}

/** Packs a copy that has no scripts, because `prepare` would build the running package again. */
function packed(): Buffer {
  const copy = mkdtempSync(join(tmpdir(), 'formbinding-'));
  try {
    const manifest = manifestIn(PACKAGE_ROOT);
    for (const name of [...manifest.files, 'README.md', 'LICENSE'])
      cpSync(join(PACKAGE_ROOT, name), join(copy, name), { recursive: true });
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }, null, 2));
    const printed = execSync('npm pack --silent', { cwd: copy, encoding: 'utf8' });
    return readFileSync(join(copy, printed.trim()));
  } finally {
    rmSync(copy, { recursive: true });
  }
}

/** An application gets formbinding from where this command came from. From a clone, it gets a packed copy. */
export function originFor(application: string): Origin {
  const found = installation();
  if (found && !LOCAL.test(found.entry)) return { dependency: found.entry, files: {} };
  const tarball = found && resolve(found.folder, found.entry.replace(LOCAL, ''));
  if (tarball && statSync(tarball, { throwIfNoEntry: false })?.isFile())
    return { dependency: `file:${relative(application, tarball).replaceAll(sep, '/')}`, files: {} };
  return { dependency: `file:${VENDORED}`, files: { [VENDORED]: packed() } };
}
