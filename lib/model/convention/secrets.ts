import { wordsOf } from './labels.js';

const PASSWORD = /pass ?(w|phrase|code)|\b(pwd|pin)\b|one time code/;
const PAYMENT_CARD =
  /\b(cv[vc]|csc)\b|\bcc ?(n[aou]|exp)|(credit|debit) ?card|\bcard ?(no\b|num|exp|code)|security code/;

/** Whether a name, an id or an `autocomplete` token stands for a password or a part of a payment card. */
export function isSecretName(name: string): boolean {
  const words = wordsOf(name).join(' ');
  return PASSWORD.test(words) || PAYMENT_CARD.test(words);
}

/** Whether a text of this name is masked in generated forms and grids. */
export function isPasswordName(name: string): boolean {
  return /passw/i.test(name) && isSecretName(name);
}
