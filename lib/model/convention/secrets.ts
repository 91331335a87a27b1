import { wordsOf } from './labels.js';

/** Whether a name, an id or an `autocomplete` token stands for a password or a part of a payment card. */
export function isSecretName(name: string): boolean {
  return /pass ?(w|phrase|code)|\b(pwd|pin|cv[vc]|csc)\b|\bcc ?(n[aou]|exp)|(credit|debit) ?card|\bcard ?(no\b|num|exp|code)|one time code|security code/.test(
    wordsOf(name).join(' '),
  );
}
