/** A failure that the person can mend. Its message is all that is printed. */
export class CliError extends Error {}

/** A wrong command line. */
export class UsageError extends CliError {}
