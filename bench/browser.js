import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { chromiumPath, launchChromium } from '../spec/support/chromium.js';

/** Bundles one of pages/ as a user would, and calls `job` with what opens it in a fresh page of Chromium. */
export async function withPage(name, job) {
  if (!chromiumPath()) throw new Error('The benchmark needs Chromium. Put it on PATH, or set CHROMIUM_PATH.');
  const { outputFiles } = await build({
    entryPoints: [`bench/pages/${name}.js`],
    bundle: true,
    minify: !process.env.PROFILE,
    write: false,
    outdir: 'out',
    tsconfig: 'tsconfig.json',
  });
  const server = createServer(({ url }, response) => {
    const file = outputFiles.find(({ path }) => url.length > 1 && path.endsWith(url));
    // Isolation gives performance.now() a step of 5 µs instead of 100.
    response.writeHead(200, {
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
    response.end(
      file?.contents ??
        `<!doctype html><html lang="en"><meta charset="utf-8"><link rel="stylesheet" href="/${name}.css"><body><script src="/${name}.js"></script>`,
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const browser = await launchChromium(['--js-flags=--expose-gc', '--enable-precise-memory-info']);
  console.log(`\nChromium ${browser.version()}`);
  try {
    await job(async () => {
      const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      return page;
    });
  } finally {
    await browser.close();
    server.close();
  }
}
