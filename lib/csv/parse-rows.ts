import Papa from 'papaparse';

interface ParseOptions {
  delimiter: string;
  /** More text follows, so the last row may be cut short, and is left for the next part. */
  hasMore?: boolean;
  mostRows?: number;
}

/** Papa's core parser, which its types leave undescribed. */
type Parse = (input: string, baseIndex: number, ignoreLastRow: boolean) => Papa.ParseResult<string[]>;

/** Parses a part of a file whose line ends are `\n`. */
export function parseRows(text: string, { delimiter, hasMore = false, mostRows = 0 }: ParseOptions) {
  const parser = new Papa.Parser({ delimiter, newline: '\n', preview: mostRows });
  return (parser.parse as Parse)(text, 0, hasMore);
}

export function isEmpty(cells: string[]): boolean {
  return !cells.some((cell) => cell.trim());
}
