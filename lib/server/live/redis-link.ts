import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { tellListeners, tellOfMissedChanges, type TableChange } from './hub.js';
import { RedisConnection } from './redis-connection.js';

/** While Redis is away. Beyond this, the other processes are only told that they have missed something. */
const MOST_WAITING = 1000;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
/** How long a script that is done stays alive for what it has yet to send. */
const LINGER_MS = 3000;

/** What goes over the channel. Without `changes`, some were lost. */
interface Message {
  from: string;
  changes?: TableChange[];
}

const links = new Map<string, RedisLink>();

/** Passes this process's changes to the others, and theirs to its listeners. Nothing ever waits for it. */
export class RedisLink {
  static readonly #process = randomUUID();
  readonly #users = new Set<AbortSignal | undefined>();
  #waiting: Message[] = [];
  #connection: RedisConnection | undefined;
  #isSending = false;
  #lingering: NodeJS.Timeout | undefined;

  /** The process's one link to a server. It ends when the signals of all its users have aborted. */
  static to(url: string, signal: AbortSignal | undefined, report: (error: unknown) => void): RedisLink {
    const link = links.get(url) ?? new RedisLink(url, report);
    links.set(url, link);
    link.#addUser(signal);
    return link;
  }

  private constructor(
    readonly url: string,
    readonly report: (error: unknown) => void,
  ) {
    queueMicrotask(() => void this.#stayConnected());
  }

  publish(changes: TableChange[]): void {
    const from = RedisLink.#process;
    if (this.#waiting.length < MOST_WAITING) this.#waiting.push({ from, changes });
    else this.#waiting = [{ from }];
    clearTimeout(this.#lingering);
    this.#lingering = setTimeout(() => {}, LINGER_MS);
    void this.#send();
  }

  #addUser(signal: AbortSignal | undefined): void {
    if (this.#users.has(signal)) return;
    this.#users.add(signal);
    signal?.addEventListener('abort', () => {
      this.#users.delete(signal);
      if (this.#users.size) return;
      links.delete(this.url);
      if (!this.#isSending) this.#connection?.close();
    });
  }

  async #stayConnected(): Promise<void> {
    let failures = 0;
    while (this.#users.size) {
      const connection = new RedisConnection(this.url, (text) => this.#hear(text));
      try {
        await connection.prepare();
        // A script's time to send starts only now.
        if (!failures && this.#waiting.length) this.#lingering?.refresh();
        await connection.open();
        failures = 0;
        this.#connection = connection;
        tellOfMissedChanges();
        void this.#send();
        await connection.ended;
      } catch (cause) {
        const message = 'Live changes cannot use Redis, so other processes hear of none until it is back.';
        if (!failures) this.report(new Error(`${message} ${(cause as Error).message}`, { cause }));
        failures++;
      }
      this.#connection = undefined;
      connection.close();
      await pause(Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS), undefined, { ref: false });
    }
  }

  async #send(): Promise<void> {
    const connection = this.#connection;
    if (!connection || this.#isSending) return;
    this.#isSending = true;
    try {
      while (this.#waiting.length) await connection.publish(JSON.stringify(this.#waiting.splice(0)));
      clearTimeout(this.#lingering);
    } catch {
      this.#waiting = [{ from: RedisLink.#process }];
    }
    this.#isSending = false;
    if (!this.#users.size) connection.close();
  }

  #hear(text: string): void {
    try {
      for (const { from, changes } of JSON.parse(text) as Message[]) {
        if (from === RedisLink.#process) continue;
        if (changes) tellListeners(changes);
        else tellOfMissedChanges();
      }
    } catch (cause) {
      this.report(new Error('A message on the Redis channel of live changes is none of ours.', { cause }));
    }
  }
}
