import { isUnsafe } from '../paths.js';

/** A name without case and separators. Numbers stay apart, so `a[1][1]` is not `a[11]`. */
export function simplify(name: string): string {
  return `${name}`
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .replace(/(?<!\d) | (?!\d)/g, '');
}

/** The parts of a name that is a path, in any framework's spelling. */
export function segmentsOf(name: string): string[] {
  return name.split(/[[\].$:]+/).filter(Boolean);
}

/** Whether a name could reach a prototype, as `__proto__[x]` would. */
export function isUnsafeName(name = ''): boolean {
  return /proto|constructor/.test(name) && segmentsOf(name).some(isUnsafe);
}
