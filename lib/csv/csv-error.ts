/** A file that cannot be read at all. Its message says why, and what to do. */
export class CsvError extends Error {
  override name = 'CsvError';

  constructor(
    readonly code: 'tooLarge' | 'notText' | 'encoding',
    message: string,
  ) {
    super(message);
  }
}
