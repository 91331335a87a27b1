/** An English plural in the singular. The columns of link tables are named with it, so what it gives must not change. */
export function singular(name: string): string {
  return name
    .replace(/ies$/, 'y')
    .replace(/(ss|x|ch|sh|us)es$/, '$1')
    .replace(/(?<![sui])s$/, '')
    .replace(/([pP])eople$/, '$1erson');
}
