const MARKUP = /<[^>]*>|&#?\w+;/g;
const WORD = /[\p{L}\p{N}]+/gu;
const NOT_SIGNIFICANT = /[^\p{L}1-9]/gu;
const YEAR = /\b\d{4}\b/;

/** The words of a text or of HTML. Two spellings of one value have the same. */
export function wordsOf(text: string): string[] {
  return text.replace(MARKUP, ' ').toLowerCase().match(WORD) ?? [];
}

/** Whether a mask could have made one text of the other: it drops characters, and adds marks, blanks and zeros. */
export function couldMask(before: string, after: string): boolean {
  const left = [...after.toLowerCase().replace(NOT_SIGNIFICANT, '')];
  for (const character of before.toLowerCase()) if (character === left[0]) left.shift();
  return !left.length || after.includes('__') || isSameDay(before, after);
}

function isSameDay(before: string, after: string): boolean {
  const [first, second] = [before, after].map((text) => YEAR.test(text) && new Date(text).toDateString());
  return !!first && first === second && first !== 'Invalid Date' && !after.includes(':');
}

/**
 * Whether a text is so plainly another's reformatting that no script would have set it as a value: the same day, or
 * the same digits, perhaps cut short, among other marks. `+44 20 7946 0958` gives `(442) 079-4609`.
 */
export function isReformatted(before: string, after: string): boolean {
  if (isSameDay(before, after)) return true;
  const digits = after.replace(/\D/g, '');
  const marks = after.replace(/\d/g, '');
  const isMasked = digits.length >= 6 && !!marks && !/\p{L}/u.test(marks);
  const hasOtherMarks = marks !== before.replace(/\d/g, '') && !before.includes(after);
  return isMasked && hasOtherMarks && before.replace(/\D/g, '').startsWith(digits);
}
