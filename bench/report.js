export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];
}

export const median = (values) => percentile(values, 0.5);

export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

/** Prints a Markdown table, ready for docs/benchmarks.md. */
export function table(title, header, rows) {
  const line = (cells) =>
    `| ${cells.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)).join(' | ')} |`;
  console.log(['', title, '', line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'));
}

/** Prints whether a ratio is within its target. */
export function target(what, ratio, most) {
  console.log(`${ratio <= most ? 'met   ' : 'MISSED'} ${what}: ${ratio.toFixed(2)}× (at most ${most}×)`);
}
