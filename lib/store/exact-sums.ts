/** A decimal number: `units` divided by ten to the power of `places`. */
export interface Exact {
  units: bigint;
  places: number;
}

export const ZERO: Exact = { units: 0n, places: 0 };

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;

const unitsAt = ({ units, places }: Exact, wanted: number) => units * 10n ** BigInt(wanted - places);

/** Undefined for what is no number. */
export function exactOf(value: unknown): Exact | undefined {
  const [, sign, whole, fraction = '', exponent = 0] = NUMBER.exec(`${value}`.trim()) ?? [];
  if (whole === undefined) return undefined;
  const exact = { units: BigInt(sign + whole + fraction), places: fraction.length - Number(exponent) };
  return addExactly(exact, ZERO);
}

export function addExactly(a: Exact, b: Exact): Exact {
  const places = Math.max(a.places, b.places);
  return { units: unitsAt(a, places) + unitsAt(b, places), places };
}

/** Rounds to some places, a half away from zero. */
export function divideExactly({ units, places: own }: Exact, count: number, places: number): Exact {
  const divisor = BigInt(count) * 10n ** BigInt(own);
  const half = units < 0n ? -divisor : divisor;
  return { units: (2n * units * 10n ** BigInt(places) + half) / (2n * divisor), places };
}

/** The digits, with no more zeros at their end than fill the scale. */
export function exactText({ units, places }: Exact, scale = 0): string {
  const digits = `${units < 0n ? -units : units}`.padStart(places + 1, '0');
  const point = digits.length - places;
  const fraction = digits.slice(point).replace(/0+$/, '').padEnd(scale, '0');
  return (units < 0n ? '-' : '') + digits.slice(0, point) + (fraction && `.${fraction}`);
}
