/** A file that cannot be read at all. Its message says why, and what to do. */
export class CsvError extends Error {
  override name = 'CsvError';

  constructor(
    readonly code: 'tooLarge' | 'notText' | 'encoding' | 'workbook',
    message: string,
  ) {
    super(message);
  }
}

export function inMegabytes(bytes: number): string {
  const exact = bytes / 2 ** 20;
  const rounded = +exact.toFixed(1);
  return `${rounded || exact} MB`;
}
