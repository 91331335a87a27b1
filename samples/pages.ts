import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.csv': 'text/csv',
};
const FROM_PACKAGE: Record<string, string> = {
  '/formbinding.min.js': '../dist/formbinding.min.js',
  '/formbinding-live.min.js': '../dist/formbinding-live.min.js',
  '/formbinding.css': '../dist/style.css',
};

const pathOf = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** Every sample runs under the strictest policy that a page is likely to have. */
export function page(body: string | Uint8Array, extension = '.html', status = 200): Response {
  const headers = {
    'content-type': `${TYPES[extension]}; charset=utf-8`,
    'content-security-policy': "default-src 'self'; require-trusted-types-for 'script'",
  };
  return new Response(body as string, { status, headers });
}

/** A sample's file. Its `main.js` is its `main.ts`, bundled on request. */
export async function sampleFile(pathname: string): Promise<Response> {
  const name = FROM_PACKAGE[pathname] ?? `.${pathname.replace(/\/$/, '/index.html')}`;
  if (pathname === '/favicon.ico') return new Response(null, { status: 204 });
  try {
    if (name.endsWith('/main.js')) {
      const { outputFiles } = await build({
        entryPoints: [pathOf(name.replace(/js$/, 'ts'))],
        bundle: true,
        minify: true,
        format: 'esm',
        write: false,
      });
      return page(outputFiles[0]!.contents, '.js');
    }
    if (TYPES[extname(name)] && /^[\w./-]+$/.test(name))
      return page(await readFile(pathOf(name)), extname(name));
  } catch {
    // Whatever cannot be read is not there.
  }
  return new Response('Not found.', { status: 404 });
}
