import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import type TypeScript from 'typescript';
import { describe } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import type { Lookups } from '../server/repository/lookups/lookups.js';
import { messageOf } from '../validation/issue.js';
import { CliError } from './cli-error.js';

const BARE_IMPORT = /^[^./#]/;
const SHARED_PACKAGE = /^(formbinding|class-validator|class-transformer|reflect-metadata)(\/|$)/;

/** The classes' decorators must record into the very modules that this command reads. */
const sharedPackages: Plugin = {
  name: 'shared-packages',
  setup(bundler) {
    bundler.onResolve({ filter: BARE_IMPORT }, async ({ path, kind, resolveDir, pluginData }) => {
      // `pluginData` marks this plugin's own call of `resolve`, below.
      if (kind === 'entry-point' || pluginData || isBuiltin(path)) return undefined;
      if (SHARED_PACKAGE.test(path)) return { path: import.meta.resolve(path), external: true };
      const found = await bundler.resolve(path, { kind, resolveDir, pluginData: true });
      return found.path.includes('node_modules') && kind !== 'require-call'
        ? { path: pathToFileURL(found.path).href, external: true }
        : found;
    });
  },
};

/** esbuild emits no decorator metadata, so the project's own TypeScript compiles the file where there is one. */
function ownCompiler(file: string): Plugin[] {
  let ts: typeof TypeScript | undefined;
  try {
    ts = createRequire(file)('typescript') as typeof TypeScript;
  } catch {
    return [];
  }
  if (!ts.transpileModule) return [];
  const compilerOptions = {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
  };
  const setup: Plugin['setup'] = (bundler) =>
    bundler.onLoad({ filter: /\.m?ts$/ }, ({ path }) => ({
      contents: ts.transpileModule(readFileSync(path, 'utf8'), { compilerOptions }).outputText,
    }));
  return [{ name: 'typescript', setup }];
}

/** The model classes that a TypeScript or JavaScript file exports, and its `lookups` if it exports those. */
export async function loadModels(path: string): Promise<{ models: ModelClass[]; lookups?: Lookups }> {
  const file = resolve(path);
  if (!existsSync(file))
    throw new CliError(`There is no file ${path}. --models takes a file that exports your classes.`);
  const folder = mkdtempSync(join(tmpdir(), 'formbinding-'));
  const outfile = join(folder, 'models.mjs');
  let exported: Record<string, unknown>;
  try {
    await build({
      entryPoints: [file],
      outfile,
      bundle: true,
      format: 'esm',
      platform: 'node',
      keepNames: true,
      logLevel: 'silent',
      tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
      plugins: [sharedPackages, ...ownCompiler(file)],
    });
    exported = await import(pathToFileURL(outfile).href);
  } catch (error) {
    throw new CliError(`Cannot load ${path}: ${messageOf(error)}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
  const candidates = Object.values(exported).flatMap((value) =>
    value && typeof value === 'object' ? Object.values(value) : [value],
  );
  const isModel = (value: unknown): value is ModelClass =>
    typeof value === 'function' &&
    /^class\b/.test(`${value}`) &&
    describe(value as ModelClass).fields.length > 0;
  const models = [...new Set(candidates.filter(isModel))];
  if (!models.length)
    throw new CliError(`${path} exports no class with @bindable properties or class-validator rules.`);
  return { models, lookups: exported.lookups as Lookups | undefined };
}
