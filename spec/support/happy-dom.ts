import { Window } from 'happy-dom';

/** A form in a window of its own. No DOM global is set, and the library needs none. */
export function formWith(html, lang = 'en') {
  const { document } = new Window({ url: 'http://localhost/' });
  document.write(`<html lang="${lang}"><body><form>${html}</form></body></html>`);
  const form = document.querySelector('form');
  return { form, $: (selector) => document.querySelector(selector) };
}
