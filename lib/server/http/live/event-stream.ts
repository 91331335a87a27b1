import { HEARTBEAT_MS, type EVENT_NAMES, type Notice, type Ready } from '../../../store/http/notice.js';
import { mayMeet } from '../../live/fingerprints.js';
import { addListener, quietFor, type Listener, type TableChange } from '../../live/hub.js';
import type { Interest } from './interests.js';

/** Notices that come sooner than this after the one before are merged. */
const MERGE_MS = 50;
/** A reader that is this many events behind is dropped. It reads everything again when it comes back. */
const MOST_UNREAD = 32;
/** After about this long the page must connect again, and `authorize` is asked again. */
const LIFETIME_MS = 5 * 60_000;

const encoder = new TextEncoder();

/** One page's server-sent events. */
export class EventStream implements Listener {
  readonly body: ReadableStream<Uint8Array>;
  readonly tables: string[];
  readonly #records = new Set<string>();
  readonly #lookups = new Set<string>();
  readonly #heartbeat = setInterval(() => this.#send('beat'), HEARTBEAT_MS).unref();
  readonly #lifetime = setTimeout(() => this.end(), LIFETIME_MS * (0.8 + Math.random() / 5)).unref();
  readonly #stopListening: () => void;
  #controller!: ReadableStreamDefaultController<Uint8Array>;
  #merging: NodeJS.Timeout | undefined;
  #sentAt = -Infinity;
  #isOver = false;

  constructor(
    /** By the id of a table. */
    readonly interests: Map<string, Interest[]>,
    readonly onEnd: () => void,
  ) {
    this.tables = [...interests.keys()];
    this.body = new ReadableStream(
      {
        start: (controller) => {
          this.#controller = controller;
        },
        cancel: () => this.#release(),
      },
      { highWaterMark: MOST_UNREAD },
    );
    this.#stopListening = addListener(this);
    this.#send('ready', { quietFor: quietFor((change) => this.#concernedBy(change).length > 0) });
  }

  hear(change: TableChange): void {
    for (const { names, isLookup } of this.#concernedBy(change)) {
      for (const name of names) this.#records.add(name);
      if (isLookup) for (const name of names) this.#lookups.add(name);
    }
    if (!this.#records.size) return;
    this.#merging ??= setTimeout(
      () => this.#flush(),
      Math.max(this.#sentAt + MERGE_MS - performance.now(), 0),
    );
  }

  missed(): void {
    this.#send('everything');
  }

  end(): void {
    if (this.#isOver) return;
    this.#release();
    this.#controller.close();
  }

  #concernedBy({ table, master, rows }: TableChange): Interest[] {
    const interests = this.interests.get(table) ?? [];
    return interests.filter(({ limit, toldBy }) => !(master && toldBy.has(master)) && mayMeet(rows, limit));
  }

  #flush(): void {
    const notice: Notice = { records: [...this.#records], lookups: [...this.#lookups] };
    this.#records.clear();
    this.#lookups.clear();
    this.#merging = undefined;
    this.#sentAt = performance.now();
    this.#send('change', notice);
  }

  #send(name: (typeof EVENT_NAMES)[number], data?: Notice | Ready): void {
    if (this.#isOver) return;
    const event = `event: ${name}\ndata: ${JSON.stringify(data ?? {})}`;
    if (this.#controller.desiredSize! > 0) return this.#controller.enqueue(encoder.encode(`${event}\n\n`));
    this.#release();
    this.#controller.error(new Error('The reader of live changes has fallen too far behind.'));
  }

  #release(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    clearInterval(this.#heartbeat);
    clearTimeout(this.#lifetime);
    clearTimeout(this.#merging);
    this.#stopListening();
    this.onEnd();
  }
}
