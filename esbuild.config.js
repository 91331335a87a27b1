// Builds what browsers load directly. tsc builds the modules.
import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { build } from 'esbuild';
import { minify } from 'terser';

/** A classic script has no decorated classes, so the modules that read decorators are left out. */
const withoutDecorators = {
  name: 'without-decorators',
  setup(bundler) {
    bundler.onResolve({ filter: /\/(class-metadata|class-validator|wire)\.js$/ }, () => ({
      path: resolve('lib/drop-in/without-decorators.ts'),
    }));
  },
};

/** A classic script fetches the workbook libraries as a script of their own, which starts no workers. */
const workbooksApart = {
  name: 'workbooks-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/load-libraries\.js$/ }, () => ({
      path: resolve('lib/drop-in/load-xlsx-script.ts'),
    }));
    bundler.onResolve({ filter: /^fflate$/ }, ({ importer }) =>
      importer.includes('write-excel-file')
        ? { path: resolve('lib/drop-in/zip-without-workers.ts') }
        : undefined,
    );
  },
};

/** The drop-in script fetches the code for live changes as a script of its own. */
const liveApart = {
  name: 'live-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/load-live\.js$/ }, () => ({
      path: resolve('lib/drop-in/load-live-script.ts'),
    }));
  },
};

/** And so it does with what shows attachments. */
const attachmentsApart = {
  name: 'attachments-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/load-view\.js$/ }, () => ({
      path: resolve('lib/drop-in/load-files-script.ts'),
    }));
  },
};

/** All the scripts of a page have one set of translations. */
const sharedTranslations = {
  name: 'shared-translations',
  setup(bundler) {
    bundler.onResolve({ filter: /\/translations\.js$/ }, () => ({
      path: resolve('lib/drop-in/shared-translations.ts'),
    }));
  },
};

/** Beside each language's module stands a script that translates the page. esbuild writes it in ASCII. */
async function languageScripts() {
  for (const name of readdirSync('lib/locales').map((file) => basename(file, '.ts'))) {
    const contents = `import messages from './locales/${name}.js';
      import { translate } from './validation/messages.js';
      translate(messages);`;
    await build({
      stdin: { contents, resolveDir: 'lib' },
      bundle: true,
      minify: true,
      target: 'es2022',
      plugins: [sharedTranslations],
      outfile: `dist/locales/${name}.min.js`,
    });
  }
}

async function script(entry, file, plugins = []) {
  const options = {
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
    define: { XLSX_SCRIPT: JSON.stringify(`${file.includes('/') ? '../' : ''}formbinding-xlsx.min.js`) },
    plugins: [...plugins, sharedTranslations, workbooksApart, withoutDecorators],
  };
  const { outputFiles } = await build({ ...options, entryPoints: [`lib/${entry}.ts`] });
  // ASCII only, because a legacy page reads its scripts in its own encoding.
  const { code } = await minify(outputFiles[0].text, {
    ecma: 2022,
    compress: { passes: 2 },
    format: { ascii_only: true },
  });
  writeFileSync(`dist/${file}`, code);
}

await build({
  entryPoints: ['lib/app/browser.css'],
  bundle: true,
  outfile: 'dist/serve/browser.css',
});
await build({ entryPoints: ['lib/ui/style.css'], bundle: true, outfile: 'dist/style.css' });
chmodSync('dist/cli/main.js', 0o755);
await languageScripts();
await script('drop-in/served-page', 'serve/page.js');
await script('app/index', 'serve/browser.js');
await script('drop-in/formbinding-xlsx', 'formbinding-xlsx.min.js');
await script('drop-in/formbinding-ui', 'formbinding-ui.min.js');
await script('drop-in/formbinding-live', 'formbinding-live.min.js');
await script('drop-in/formbinding-files', 'formbinding-files.min.js');
await script('drop-in/formbinding', 'formbinding.min.js', [attachmentsApart, liveApart]);
