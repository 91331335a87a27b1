import type { Address } from '../../../store/http/address.js';
import { HEARTBEAT_MS, type Notice, type Ready } from '../../../store/http/notice.js';
import type { ServerEvent } from './read-events.js';
import { overEventSource, overFetch, suitsEventSource } from './transports.js';

/** Word that what was read before some time may be stale. */
export interface News {
  /** By `Date.now()`. */
  at: number;
  /** Without one, it is true of everything. */
  notice?: Notice;
}

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** After a refusal, which asking again is unlikely to change. */
const REFUSED_RETRY_MS = 30_000;
const SILENCE_MS = 2.5 * HEARTBEAT_MS;

/** One connection to a handler's notices, which is made again for as long as it is wanted. */
export class NoticeStream {
  #attempt: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #attempts = 0;
  #failures = 0;
  #wasRefused = false;
  #hasWarned = false;

  constructor(
    readonly address: Address,
    readonly tell: (news: News) => void,
  ) {}

  /** Starts afresh, even if it is connected. */
  open(): void {
    this.close();
    const attempt = new AbortController();
    this.#attempt = attempt;
    this.#attempts++;
    this.#reopenIn(SILENCE_MS);
    void this.#listen(attempt.signal)
      .catch(() => this.#retryDelay())
      .then((delay) => attempt.signal.aborted || this.#reopenIn(delay));
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#attempt?.abort();
  }

  /** Resolves, when the stream has ended, to how long to wait. */
  async #listen(signal: AbortSignal): Promise<number> {
    // Only a fetch learns why it is refused.
    const transport = suitsEventSource(this.address) && !this.#wasRefused ? overEventSource : overFetch;
    const refusal = await transport(this.address, signal, (event) => this.#hear(event));
    this.#wasRefused = refusal !== undefined;
    if (refusal === 404) this.#warn();
    return refusal && refusal < 500 ? REFUSED_RETRY_MS : this.#retryDelay();
  }

  #hear({ name, data }: ServerEvent): void {
    this.#failures = 0;
    this.#reopenIn(SILENCE_MS);
    const at = Date.now();
    if (name === 'everything') this.tell({ at });
    if (name === 'change') this.tell({ at, notice: JSON.parse(data!) as Notice });
    if (name !== 'ready') return;
    // What broke an earlier connection may have kept changes from the server too.
    const quietFor = this.#attempts > 1 ? 0 : (JSON.parse(data!) as Ready).quietFor;
    this.tell({ at: at - quietFor });
  }

  /** It is partly random, so that the pages of a restarted server do not all come back at once. */
  #retryDelay(): number {
    const longest = Math.min(FIRST_RETRY_MS * 2 ** this.#failures, LONGEST_RETRY_MS);
    this.#failures++;
    return longest * (0.5 + Math.random() / 2);
  }

  #reopenIn(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.open(), delay);
  }

  #warn(): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    console.warn(`formbinding: ${this.address.url} sends no notices. Give createHandler live: true.`);
  }
}
