import type { Address } from '../../../store/http/address.js';
import { HEARTBEAT_MS, type Notice } from '../../../store/http/notice.js';
import { readEvents, type ServerEvent } from './read-events.js';

/** A notice, or word that any may have been missed. */
export type News = Notice | 'everything';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** After a refusal, which asking again is unlikely to change. */
const REFUSED_RETRY_MS = 30_000;
const SILENCE_MS = 2.5 * HEARTBEAT_MS;

export async function headersOf({ options: { headers } }: Address): Promise<Record<string, string>> {
  return Object.fromEntries(new Headers(typeof headers === 'function' ? await headers() : headers));
}

/** One connection to a handler's notices, which is made again for as long as it is wanted. */
export class NoticeStream {
  #attempt: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #failures = 0;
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
    const { url, options } = this.address;
    const { fetch: send = fetch, credentials } = options;
    const headers = { ...(await headersOf(this.address)), accept: 'text/event-stream' };
    // A browser's cache makes a request wait for another to the same URL.
    const reply = await send(url, { headers, credentials, signal, cache: 'no-store' } as RequestInit);
    if (reply.ok && reply.headers.get('content-type')?.startsWith('text/event-stream')) {
      await readEvents(reply.body!, signal, (event) => this.#hear(event));
      return this.#retryDelay();
    }
    await reply.body?.cancel();
    if (reply.status === 404) this.#warn();
    return reply.status < 500 ? REFUSED_RETRY_MS : this.#retryDelay();
  }

  #hear({ name, data }: ServerEvent): void {
    this.#failures = 0;
    this.#reopenIn(SILENCE_MS);
    if (name === 'everything') this.tell(name);
    if (name === 'change') this.tell(JSON.parse(data!) as Notice);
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
