// A spreadsheet runs a cell that starts like this as a formula. An apostrophe in front makes it text.
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Text as a spreadsheet will leave it alone. */
export function defuse(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** The reverse of `defuse`. It also unwraps `="02134"`, by which other programs keep leading zeros. */
export function restoreText(cell: string): string {
  const first = cell[0];
  if (first === "'") return FORMULA.test(cell) ? cell.slice(1) : cell;
  return first === '=' ? cell.replace(/^="(\d+)"$/, '$1') : cell;
}
