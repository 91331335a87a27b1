// JSON's numbers may have any number of digits, and JavaScript's would round them. Such a number is an `ExactNumber`
// in a record, `{ "$number": "…" }` in a snapshot or a draft, and itself again in text.

/** A number within a `json` value that has more digits than a JavaScript number holds. Arithmetic rounds it. */
export class ExactNumber {
  constructor(readonly $number: string) {}

  valueOf(): number {
    return Number(this.$number);
  }

  toString(): string {
    return this.$number;
  }
}

const MAY_HAVE_LONG_NUMBER = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const MARKED_NUMBER = /\{"\$number":"(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)"\}/g;

/** A number's digits, from the first that is not zero to the last. */
function significantDigits(text: string): string {
  return /[1-9](?:\d*[1-9])?/.exec(text.split(/e/i)[0]!.replace('.', ''))?.[0] ?? '';
}

function isRounded(text: string): boolean {
  return significantDigits(text) !== significantDigits(`${Number(text)}`);
}

/** The digits of an exact number, in either of its forms. Undefined for any other value. */
export function exactDigitsOf(value: unknown): string | undefined {
  const digits = (value as Partial<ExactNumber> | null)?.$number;
  return typeof digits === 'string' && Object.keys(value as object).length === 1 && isRounded(digits)
    ? digits
    : undefined;
}

/** As `JSON.parse`, but a number that would be rounded is marked instead. */
export function parseExactly(text: string): unknown {
  const parsed: unknown = JSON.parse(text);
  if (!MAY_HAVE_LONG_NUMBER.test(text)) return parsed;
  const mark = (token: string) =>
    token.startsWith('"') || !isRounded(token) ? token : `{"$number":"${token}"}`;
  const marked = text.replace(STRING_OR_NUMBER, mark);
  return marked === text ? parsed : JSON.parse(marked);
}

/** The reverse of `parseExactly`. */
export function stringifyExactly(value: unknown): string {
  return JSON.stringify(value).replace(MARKED_NUMBER, (marked, digits: string) =>
    isRounded(digits) ? digits : marked,
  );
}

/** A copy of a value in JSON's form, with an `ExactNumber` for each marked number. */
export function withExactNumbers(value: unknown): unknown {
  const text = JSON.stringify(value);
  if (!text.includes('"$number"')) return JSON.parse(text);
  return JSON.parse(text, (_, item: unknown) => {
    const digits = exactDigitsOf(item);
    return digits ? new ExactNumber(digits) : item;
  });
}
