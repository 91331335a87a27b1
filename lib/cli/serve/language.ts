import type { Messages } from '../../validation/messages.js';
import { LANGUAGES } from './assets.js';

/** The language that a request is answered in. */
export interface Language {
  /** The browser's first choice, such as `de-CH`, which numbers and dates follow. */
  locale: string;
  /** The first of its choices that the library has sentences in. */
  name: string;
}

function canonical(tag: string): string[] {
  try {
    return Intl.getCanonicalLocales(tag.trim().replace('_', '-'));
  } catch {
    return [];
  }
}

/** The tags of an Accept-Language header, the most wanted first. */
function wantedIn(header: string): string[] {
  const choices = header.split(',').map((choice) => {
    const [tag = '', weight = '1'] = choice.split(/;\s*q=/i);
    return { tag, weight: Number(weight) };
  });
  const accepted = choices.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
  return accepted.flatMap(({ tag }) => canonical(tag));
}

const nameOf = (tag: string) => tag.split('-')[0]!;

const firstShipped = (tags: string[]) => tags.map(nameOf).find((name) => LANGUAGES.includes(name)) ?? 'en';

/** The library's language for a page's `lang`. English, if it has none. */
export function languageNameOf(pageLang: string): string {
  return firstShipped(canonical(pageLang));
}

/** A page's own `lang` comes first, unless it is English, which templates put on pages of any language. */
export function languageOf(request: Request, pageLang = ''): Language {
  const own = canonical(pageLang).filter((tag) => nameOf(tag) !== 'en');
  const wanted = [...own, ...wantedIn(request.headers.get('accept-language') ?? '')];
  return {
    locale: wanted[0] ?? 'en',
    name: firstShipped(wanted),
  };
}

/** The script that translates a page. English needs none. */
export function scriptsOf({ name }: Language): string[] {
  return name === 'en' ? [] : [`locales/${name}.min.js`];
}

export async function messagesOf({ name }: Language): Promise<Messages> {
  const locale = (await import(`../../locales/${name}.js`)) as { default: Messages };
  return locale.default;
}
