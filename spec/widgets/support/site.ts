import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { build } from 'esbuild';
import { chromiumPath, launchChromium } from '../../support/chromium.js';
import { missing } from '../../support/needs.js';

const PACKAGES = 'spec/widgets/node_modules';
const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
/** Generous, because it is only ever waited out by a case that fails. */
export const PATIENCE = Number(process.env.WIDGETS_PATIENCE ?? 15000);

/** The class API and class-validator as globals, minified. `$` is left to jQuery. */
export const CLASS_API = '<script src="/library.js"></script>';
export const ONE_SCRIPT = '<script src="/formbinding.min.js"></script>';

/** The tags that load files of this suite's packages, such as `jquery/dist/jquery.min.js`. */
export const tagsFor = (...files) =>
  files
    .map((file) =>
      file.endsWith('.css')
        ? `<link rel="stylesheet" href="/packages/${file}">`
        : `<script src="/packages/${file}"></script>`,
    )
    .join('');

let library;

async function libraryScript() {
  const contents = `import * as rules from 'class-validator';
    import * as core from 'formbinding';
    import * as ui from 'formbinding/ui';
    import * as testing from 'formbinding/testing';
    Object.assign(window, rules, core, ui, testing);`;
  library ??= build({ stdin: { contents, resolveDir: '.' }, bundle: true, minify: true, write: false });
  return (await library).outputFiles[0].text;
}

function fileAt(path) {
  if (path === '/library.js') return libraryScript();
  if (path.startsWith('/packages/')) return readFile(path.replace('/packages', PACKAGES));
  return readFile(`dist${path}`);
}

/**
 * Gives a suite Chromium and a server of the real packages, and fails a case whose page threw.
 * A page stays open until the next is opened, so that cases can share it.
 */
export function useSite() {
  let browser, context, server;
  const pages = new Map();
  const errors = [];
  const site = {
    page: undefined,
    /** Answers `/api/…`, for suites that set it to a Node listener. */
    api: undefined,
    /** What the open page has written with `console.warn`. */
    warnings: [],
    /** More files to serve, by their paths. */
    files: {},

    async open(html, { lang = 'en', query = '' } = {}) {
      await site.page?.close();
      const path = `/${pages.size}`;
      pages.set(path, `<!doctype html><html lang="${lang}"><meta charset="utf-8"><title>Spec</title>${html}`);
      site.warnings = [];
      site.page = await context.newPage();
      site.page.on('pageerror', (error) => errors.push(error.stack || error.message));
      site.page.on('console', (line) => line.type() === 'warning' && site.warnings.push(line.text()));
      await site.page.goto(`http://127.0.0.1:${server.address().port}${path}${query}`);
      return site.page;
    },
  };

  async function answer(request, response) {
    const { pathname } = new URL(request.url, 'http://localhost');
    if (pathname.startsWith('/api/')) return site.api(request, response);
    const page = pages.get(pathname);
    const body = page ?? site.files[pathname] ?? (await fileAt(pathname).catch(() => undefined));
    response.writeHead(body === undefined ? 404 : 200, {
      'content-type': page ? 'text/html' : (TYPES[extname(pathname)] ?? 'application/octet-stream'),
      'cache-control': 'max-age=600',
    });
    response.end(body);
  }

  before(async function () {
    if (!chromiumPath()) return missing(this, 'Chromium', 'Put it on PATH, or set CHROMIUM_PATH.');
    // Some widgets would fetch icons or report their use. No name resolves, so nothing leaves the machine.
    browser = await launchChromium(['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1']);
    context = await browser.newContext({ locale: 'en-US', reducedMotion: 'reduce' });
    context.setDefaultTimeout(PATIENCE);
    context.setDefaultNavigationTimeout(30000);
    server = createServer(answer);
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  });
  afterEach(function () {
    // Thrown from here, it would stop the rest of the suite.
    if (errors.length) this.test.error(new Error(`The page threw:\n${errors.splice(0).join('\n')}`));
  });
  after(async () => {
    await browser?.close();
    server?.close();
    server?.closeAllConnections();
  });
  return site;
}
