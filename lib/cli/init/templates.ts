import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** An application's files, by their paths within its folder. */
export type Files = Record<string, string | Buffer>;

/** The folder of the package that is running. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../../', import.meta.url));

/** The files of one folder of templates/, with each of the `words` in them replaced. */
function filesOf(template: string, words: Record<string, string>): Files {
  const folder = join(PACKAGE_ROOT, 'templates', template);
  const files: Files = {};
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!statSync(join(folder, path)).isFile()) continue;
    // npm leaves a .gitignore out of a package.
    const name = path === 'gitignore' ? '.gitignore' : path.replaceAll(sep, '/');
    files[name] = readFileSync(join(folder, path), 'utf8').replace(
      /\b[A-Z_]+\b/g,
      (word) => words[word] ?? word,
    );
  }
  return files;
}

/** What every application has, and over that a template's own files. */
export function templateFiles(
  template: 'contacts' | 'page' | 'database',
  words: Record<string, string> = {},
): Files {
  return { ...filesOf('common', words), ...filesOf(template, words) };
}
