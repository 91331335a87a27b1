/** A failure that the person can mend. Its message is all that is printed. Code 2 is a wrong command line. */
export class CliError extends Error {
  constructor(
    message: string,
    readonly exitCode: 1 | 2 = 1,
  ) {
    super(message);
  }
}
