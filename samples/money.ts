// Money is worked out in whole cents, so that no float touches it. Amounts are texts with two decimals.

const toCents = (amount: string | null) => BigInt((amount ?? '0').replace('.', ''));
const fromCents = (cents: bigint) => `${cents}`.padStart(3, '0').replace(/\d\d$/, '.$&');

export function sum(amounts: string[]): string {
  return fromCents(amounts.reduce((cents, amount) => cents + toCents(amount), 0n));
}

/** Never less than nothing. */
export function times(price: string | null, quantity: number | null): string {
  const cents = toCents(price) * BigInt(quantity ?? 0);
  return fromCents(cents > 0n ? cents : 0n);
}
