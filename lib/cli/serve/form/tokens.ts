import { wordsOf } from '../../../model/convention/labels.js';
import { isSecretName } from '../../../model/convention/secrets.js';

/** What proves a request to the old server: against forgery and spam, or of a session or an account. */
const PROOF =
  /[cx]srf|token|nonce|captcha|turnstile|honeypot|anti ?(forgery|spam)|sess(ion)? ?(id|key)|secret|(form|api|access|post|security|auth) ?key|\b(sid|session|signature|hash|hmac|crumb)\b/;
/** What a framework keeps in a form for itself: ASP.NET and JSF, Drupal, PHP, Rails, Django and Akismet. */
const FRAMEWORK_STATE =
  /view ?state|\bform build id|^max file size$|^utf 8$|\b(total|initial|m(in|ax) num) forms$|^ak (js|hp)/;
/** Joomla's token is the input's name. */
const RANDOM_NAME = /^[\da-f]{32}$/;

/** Whether a hidden input is the old server's own business, and no part of what a person sends. */
export function isTokenName(name: string): boolean {
  if (name.startsWith('_') || RANDOM_NAME.test(name) || isSecretName(name)) return true;
  const words = wordsOf(name).join(' ');
  return PROOF.test(words) || FRAMEWORK_STATE.test(words);
}
