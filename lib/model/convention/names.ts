import { isUnsafe } from '../paths.js';

const SEPARATORS = /[^\p{L}\p{M}\p{N}]+/gu;
const SPACE_NOT_BETWEEN_DIGITS = /(?<!\d) | (?!\d)/g;
const PATH_PUNCTUATION = /[[\].$:]+/;

/** A name without case and separators. Numbers stay apart, so `a[1][1]` is not `a[11]`. */
export function simplify(name: string): string {
  return `${name}`.toLowerCase().replace(SEPARATORS, ' ').replace(SPACE_NOT_BETWEEN_DIGITS, '');
}

/** The segments of a name that is a path, in any framework's spelling: `a[b]`, `a.b`, `a$b` or `a:b`. */
export function segmentsOf(name: string): string[] {
  return name.split(PATH_PUNCTUATION).filter(Boolean);
}

/** Whether a name could reach a prototype, as `__proto__[x]` would. */
export function isUnsafeName(name = ''): boolean {
  // Looking for these first spares nearly every name the splitting.
  const mayBeUnsafe = name.includes('proto') || name.includes('constructor');
  return mayBeUnsafe && segmentsOf(name).some(isUnsafe);
}
