// No control gives line ends back as they were: a textarea makes each `\n`, and a one-line input drops them. So what
// a person has changed is worked out from the text that they saw, and is then applied to the value itself.

const LINE_END = /\r\n?|\n/g;
/** Each is a line end or one UTF-16 unit. */
const UNITS = /\r\n|[^]/g;

const isLineEnd = (unit: string) => unit[0] === '\r' || unit === '\n';

/** How much two texts have in common at their start, and besides that at their end. */
function commonEnds(before: string, after: string): { head: number; tail: number } {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { head, tail };
}

/** Text from a textarea or a post, with the line ends of `previous`. A line that is added ends as the first one does. */
export function withLineEndsOf(previous: unknown, typed: string): string {
  const text = typed.replace(LINE_END, '\n');
  if (typeof previous !== 'string' || !previous.includes('\r')) return text;
  const units = previous.match(UNITS)!;
  const { head, tail } = commonEnds(previous.replace(LINE_END, '\n'), text);
  const replaced = units
    .slice(head, units.length - tail)
    .filter(isLineEnd)
    .values();
  const usual = units.find(isLineEnd)!;
  const middle = text.slice(head, text.length - tail).replaceAll('\n', () => replaced.next().value ?? usual);
  return units.slice(0, head).join('') + middle + units.slice(units.length - tail).join('');
}

/** Text from a one-line input, with the line ends of `previous` put back, apart from those within what was replaced. */
export function withDroppedLineEnds(previous: unknown, typed: string): string {
  if (typeof previous !== 'string' || !/[\r\n]/.test(previous)) return typed;
  const shown = previous.replace(LINE_END, '');
  const { head, tail } = commonEnds(shown, typed);
  let text = '';
  let taken = 0;
  let dropped = 0;
  for (const { 0: lineEnd, index } of previous.matchAll(LINE_END)) {
    const place = index - dropped;
    dropped += lineEnd.length;
    // What is typed where two lines meet goes to the end of the first.
    const isInTail = place >= shown.length - tail && (tail > 0 || head > 0);
    if (!isInTail && (place > head || !head)) continue;
    const end = isInTail ? place + typed.length - shown.length : place;
    text += typed.slice(taken, end) + lineEnd;
    taken = Math.max(taken, end);
  }
  return text + typed.slice(taken);
}
