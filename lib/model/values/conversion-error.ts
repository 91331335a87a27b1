/** Thrown for text that is no value of a type. Its message is the code of the issue that it becomes. */
export class ConversionError extends Error {
  constructor(
    code: string,
    /** Fills `{0}` in the message: an example or a limit. */
    readonly detail?: unknown,
  ) {
    super(code);
  }
}

export function refuse(code: string, detail?: unknown): never {
  throw new ConversionError(code, detail);
}
