import { HEARTBEAT_MS, type Notice } from '../../../store/http/notice.js';
import { mayMeet } from '../../live/fingerprints.js';
import { addListener, type Listener, type TableChange } from '../../live/hub.js';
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
  readonly #heartbeat = setInterval(() => this.#send(':'), HEARTBEAT_MS).unref();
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
    this.missed();
  }

  hear({ table, master, rows }: TableChange): void {
    for (const { names, isLookup, limit, toldBy } of this.interests.get(table)!) {
      if ((master && toldBy.has(master)) || !mayMeet(rows, limit)) continue;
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
    this.#send('event: everything\ndata: {}');
  }

  end(): void {
    if (this.#isOver) return;
    this.#release();
    this.#controller.close();
  }

  #flush(): void {
    const notice: Notice = { records: [...this.#records], lookups: [...this.#lookups] };
    this.#records.clear();
    this.#lookups.clear();
    this.#merging = undefined;
    this.#sentAt = performance.now();
    this.#send(`event: change\ndata: ${JSON.stringify(notice)}`);
  }

  #send(event: string): void {
    if (this.#isOver) return;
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
