import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect } from 'chai';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { findProgram, missing } from './needs.js';

/** The browser's own toolbar pages, which nearly double the cost of a fresh context. */
const TOOLBAR_FEATURES = [
  'InitialWebUI',
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'WebUIReloadButton',
  'PreloadTopChromeWebUI',
  'SpareRendererForSitePerProcess',
];
/** Playwright turns these off too, but only the last `--disable-features` counts. */
const DISTURBING_FEATURES = [
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'ThirdPartyStoragePartitioning',
];
const ARGUMENTS = [
  `--disable-features=${[...TOOLBAR_FEATURES, ...DISTURBING_FEATURES]}`,
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
let browser;
let library;

export const chromiumPath = () =>
  findProgram('CHROMIUM_PATH', ['chromium', 'chromium-browser', 'google-chrome']);
export const launchChromium = (extra = []) =>
  chromium.launch({ executablePath: chromiumPath(), args: [...ARGUMENTS, ...extra] });

export async function closeChromium() {
  await browser?.close();
}

/** Every public name, and class-validator's, as globals. Minified, as users will ship it. */
async function libraryScript() {
  const entries = [
    'formbinding',
    'formbinding/ui',
    'formbinding/csv',
    'formbinding/testing',
    'class-validator',
  ];
  const contents = `${entries.map((name, at) => `import * as m${at} from '${name}';`).join('')}
    Object.assign(window, ${entries.map((_, at) => `m${at}`).reverse()}, { $: (selector) => document.querySelector(selector) });`;
  library ??= build({ stdin: { contents, resolveDir: '.' }, bundle: true, minify: true, write: false });
  return (await library).outputFiles[0].text;
}

async function stylesheet() {
  const { outputFiles } = await build({ entryPoints: ['lib/ui/style.css'], bundle: true, write: false });
  return outputFiles[0].text;
}

/** Gives a suite fresh pages in Chromium, and fails a spec whose page threw or logged an error. */
export function useChromium() {
  let server, context, errors;
  const pages = new Map();
  const kit = {
    page: undefined,
    /** Answers `/api/…`, for specs that set it to a Node listener. */
    api: undefined,
    /** The errors that a spec expects. */
    allowed: /Failed to load resource/,

    async newPage(options) {
      context ??= await browser.newContext({
        locale: 'en-US',
        permissions: ['clipboard-read', 'clipboard-write'],
        ...options,
      });
      context.setDefaultTimeout(5000);
      const page = await context.newPage();
      page.on('pageerror', (error) => errors.push(error.stack));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      return (kit.page = page);
    },

    /** Serves some HTML as it is, and returns its address. */
    serve(html, headers = {}) {
      pages.set(`/${pages.size}`, [html, headers]);
      return `http://127.0.0.1:${server.address().port}/${pages.size - 1}`;
    },

    /** Opens a page that has the library, and runs `setup` in it. */
    async open(body, setup, { lang = 'en', argument = undefined, ...options } = {}) {
      const page = await kit.newPage(options);
      await page.goto(
        kit.serve(
          `<!doctype html><html lang="${lang}"><meta charset="utf-8"><title>Spec</title><link rel="stylesheet" href="/style.css"><script src="/library.js"></script><body>${body}`,
        ),
      );
      if (setup) await page.evaluate(setup, argument);
      return page;
    },
  };

  before(async function () {
    if (!chromiumPath()) return missing(this, 'Chromium', 'Put it on PATH, or set CHROMIUM_PATH.');
    browser ??= await launchChromium();
    const files = {
      '/library.js': await libraryScript(),
      '/style.css': await stylesheet(),
      '/jquery.js': readFileSync('node_modules/jquery/dist/jquery.min.js'),
    };
    server = createServer((request, response) => {
      const [path] = request.url.split('?');
      if (path.startsWith('/api/')) return kit.api(request, response);
      const [html, headers] = pages.get(path) ?? [];
      const file = path.endsWith('.min.js')
        ? readFileSync(`dist${path}`)
        : (files[path] ?? kit.files?.[path]);
      response.writeHead(200, {
        'content-type': file ? (path.endsWith('css') ? 'text/css' : 'text/javascript') : 'text/html',
        'cache-control': file ? 'max-age=600' : 'no-store',
        ...headers,
      });
      response.end(file ?? html ?? 'Arrived');
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  });
  beforeEach(() => void (errors = []));
  afterEach(async function () {
    await context?.close();
    context = undefined;
    // Thrown from here, it would stop the rest of the suite.
    const unexpected = errors.filter((text) => !kit.allowed.test(text));
    if (unexpected.length) this.test.error(new Error(`The page reported:\n${unexpected.join('\n')}`));
  });
  after(() => {
    server?.close();
    server?.closeAllConnections();
  });
  return kit;
}

/** Waits until `read` gives a value, and fails with the last one that it gave. */
export async function eventually(read, expected, timeout = 4000) {
  for (const end = Date.now() + timeout; ; await new Promise((resolve) => setTimeout(resolve, 15))) {
    try {
      const value = await read();
      return expected instanceof RegExp
        ? expect(value).to.match(expected)
        : expect(value).to.deep.equal(expected);
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/** The message that is tied to a control, as a screen reader would find it. */
export function messageAt(page, selector) {
  return page.$eval(selector, (control) =>
    control.ariaInvalid === 'true'
      ? control
          .getAttribute('aria-describedby')
          .split(' ')
          .map((id) => document.getElementById(id).textContent)
          .join(' ')
      : null,
  );
}

export async function expectAccessible(page) {
  await page.evaluate(readFileSync('node_modules/axe-core/axe.min.js', 'utf8'));
  const { violations } = await page.evaluate(() => axe.run({ preload: false }));
  expect(
    violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`),
    ),
  ).to.deep.equal([]);
}
