import { isUtf8 } from 'node:buffer';
import { dirname } from 'node:path';
import type { HtmlPage } from '../page/html-page.js';
import { decode } from '../page/page-source.js';
import { nodesOf, parseHtml } from '../page/parse-html.js';
import { folderAsset } from '../serve/assets.js';
import type { Files } from './templates.js';

/** Stands for the page's own site, in order to tell its addresses from those of others. It is never asked. */
const SITE = 'http://page.invalid';
const IN_STYLES = /(?:url\(\s*["']?|@import\s+["'])([^"')]+)/g;

const addressesInStyles = (text: string) => [...text.matchAll(IN_STYLES)].map((match) => match[1]!.trim());

function addressesIn(html: string): string[] {
  const named = [...nodesOf(parseHtml(html))].flatMap((node) => {
    if (!('tagName' in node)) return [];
    const wanted = node.tagName === 'link' ? ['href'] : ['src', 'background'];
    return node.attrs.filter(({ name, value }) => value && wanted.includes(name)).map(({ value }) => value);
  });
  return [...named, ...addressesInStyles(html)];
}

/** The styles, scripts, images and fonts that a page takes from its own folder, with their text in UTF-8. */
export async function assetsOf(page: HtmlPage, file: string): Promise<Files> {
  const files: Files = {};
  const seen = new Set<string>();
  const copy = async (address: string, base: string): Promise<void> => {
    const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
    if (url?.origin !== SITE || seen.has(url.pathname)) return;
    seen.add(url.pathname);
    const found = await folderAsset(dirname(file), url.pathname, undefined);
    if (!found) {
      console.log(`Not copied, as it is no file that the page's folder can serve: ${address}`);
      return;
    }
    const bytes = Buffer.from(await found.arrayBuffer());
    const type = found.headers.get('content-type')!;
    const isLegacyText = type.startsWith('text/') && !isUtf8(bytes);
    const content = isLegacyText ? decode(bytes, page.source.encoding) : bytes;
    files[`public${decodeURIComponent(url.pathname)}`] = content;
    if (type === 'text/css') for (const inner of addressesInStyles(`${content}`)) await copy(inner, url.href);
  };
  for (const address of addressesIn(page.source.text)) await copy(address, SITE);
  return files;
}
