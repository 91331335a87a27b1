import { readFile, realpath, stat } from 'node:fs/promises';
import { extname, join, relative, sep } from 'node:path';

export { OWN_PATH } from '../../app/catalog.js';

/** Only what a page can use is served. A folder may also hold databases, source code and settings. */
const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.htm': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
  '.txt': 'text/plain',
  '.pdf': 'application/pdf',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.avif': 'image/avif',
  '.bmp': 'image/bmp',
  '.ico': 'image/x-icon',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
  '.otf': 'font/otf',
  '.mp4': 'video/mp4',
};

/** The files that the package builds for browsers. */
const OWN_ASSETS = new Set([
  'formbinding.min.js',
  'formbinding-ui.min.js',
  'formbinding-live.min.js',
  'formbinding-xlsx.min.js',
  'style.css',
  'serve/page.js',
  'serve/browser.js',
  'serve/browser.css',
]);

/** The languages of `locales/`. */
export const LANGUAGES = ['en', 'de', 'es', 'fr', 'it', 'ja', 'nl', 'pl', 'pt', 'zh'];

/** Text for a page or an attribute, in ASCII, which every legacy encoding shares. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]|[^ -~]/gu, (sign) => `&#${sign.codePointAt(0)};`);
}

export function respond(body: string | Buffer, type: string, status = 200): Response {
  return new Response(body as string, {
    status,
    headers: { 'content-type': type, 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' },
  });
}

export async function ownAsset(name: string): Promise<Response | undefined> {
  return OWN_ASSETS.has(name) || LANGUAGES.some((language) => name === `locales/${language}.min.js`)
    ? respond(
        await readFile(new URL(`../../${name}`, import.meta.url)),
        `${MEDIA_TYPES[extname(name)]}; charset=utf-8`,
      )
    : undefined;
}

/** A file within a folder. Never a dotfile, the database, or what a link leads to outside the folder. */
export async function folderAsset(
  folder: string,
  pathname: string,
  database: string | undefined,
): Promise<Response | undefined> {
  try {
    const asked = decodeURIComponent(pathname);
    const [root, file] = await Promise.all([realpath(folder), realpath(join(folder, asked))]);
    const type = MEDIA_TYPES[extname(file).toLowerCase()];
    const steps = [...asked.split(/[/\\]/), ...relative(root, file).split(sep)];
    if (
      !type ||
      !file.startsWith(root.endsWith(sep) ? root : root + sep) ||
      steps.some((step) => step.startsWith('.'))
    )
      return undefined;
    // Compared as files, because a link may give the database another name.
    const [served, stored] = await Promise.all([
      stat(file),
      database ? stat(database).catch(() => undefined) : undefined,
    ]);
    return served.ino === stored?.ino && served.dev === stored.dev
      ? undefined
      : respond(await readFile(file), type);
  } catch {
    return undefined;
  }
}
