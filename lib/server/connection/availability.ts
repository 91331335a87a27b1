import type { DriverError } from '../dialects/dialect.js';

/** The codes of errors that say nothing about a statement, only that it could not be run just now. */
const UNAVAILABLE_CODES = [
  // The network.
  /^(ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|PROTOCOL_\w+)$/,
  // MySQL. A Galera node that has lost its cluster answers "unknown command".
  /^ER_(CON_COUNT_ERROR|SERVER_SHUTDOWN|CONNECTION_KILLED|LOCK_WAIT_TIMEOUT|UNKNOWN_COM_ERROR|QUERY_INTERRUPTED|ERROR_DURING_COMMIT)$/,
  // PostgreSQL: the connection, a shutdown, a cancelled statement, a lack of resources, a lock.
  /^(08\w{3}|57P0\d|57014|53\w{3}|55P03)$/,
  /^SQLITE_(BUSY|CANTOPEN|IOERR|FULL)\w*$/,
];
/** pg and mysql2 give these errors no code. */
const CONNECTION_LOST =
  /Connection (terminated|ended)[\w ]*$|not queryable$|in closed state$|timeout expired$/;

/** Something that the library gave up waiting for. */
export class WaitedTooLong extends Error {
  override name = 'WaitedTooLong';
}

/** Whether an error means that the database cannot be reached just now. */
export function isUnavailable(error: unknown): boolean {
  const { code, name, message = '', fatal } = (error ?? {}) as DriverError & { fatal?: boolean };
  if (error instanceof WaitedTooLong || name === 'KnexTimeoutError' || fatal) return true;
  return code ? UNAVAILABLE_CODES.some((pattern) => pattern.test(code)) : CONNECTION_LOST.test(message);
}

/** The time by which a request must be answered. */
export class Deadline {
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #waiting = new Set<(error: Error) => void>();
  #error: WaitedTooLong | undefined;

  constructor(milliseconds: number) {
    // A timer cannot be set further off than this, and `Infinity` asks for none.
    if (milliseconds >= 2 ** 31) return;
    this.#timer = setTimeout(() => {
      this.#error = new WaitedTooLong(`The request was given up: timeout is ${milliseconds} ms.`);
      for (const reject of this.#waiting) reject(this.#error);
    }, milliseconds);
  }

  /** Throws if the time is up. */
  check(): void {
    if (this.#error) throw this.#error;
  }

  /** Settles as `work` does, unless the time is up first. */
  race<T>(work: PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#error) reject(this.#error);
      this.#waiting.add(reject);
      void Promise.resolve(work)
        .then(resolve, reject)
        .then(() => this.#waiting.delete(reject));
    });
  }

  dispose(): void {
    clearTimeout(this.#timer);
  }
}
