import type { DriverError } from '../dialects/dialect.js';
import { isUnavailableCode } from '../dialects/index.js';

const NETWORK_CODES = /^(ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN)$/;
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
  return code ? NETWORK_CODES.test(code) || isUnavailableCode(code) : CONNECTION_LOST.test(message);
}

/** The time by which a request must be answered. */
export class Deadline {
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #waiting = new Set<(error: Error) => void>();
  #error: WaitedTooLong | undefined;
  #started = performance.now();

  constructor(readonly milliseconds: number) {
    // A timer cannot be set further off than this, and `Infinity` asks for none.
    if (milliseconds >= 2 ** 31) return;
    this.#timer = setTimeout(() => {
      this.#error = new WaitedTooLong(`The request was given up: timeout is ${milliseconds} ms.`);
      for (const reject of this.#waiting) reject(this.#error);
    }, milliseconds);
  }

  /** Starts the time again, unless it is up. */
  renew(): void {
    if (this.#error) return;
    this.#timer?.refresh();
    this.#started = performance.now();
  }

  get millisecondsLeft(): number {
    return this.#started + this.milliseconds - performance.now();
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
