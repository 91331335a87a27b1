import type { Address } from '../../../store/http/address.js';
import { NoticeStream, type News } from './notice-stream.js';

// On HTTP/1.1 a browser has six connections to a site, for all its tabs. So the tab that was shown last holds the
// stream, and passes on what it hears. Web Locks would elect one too, but pages that are not on HTTPS have none.

const BEAT_MS = 2000;
/** A holder that has said nothing for this long has crashed, or is asleep. */
const SILENT_MS = 2.5 * BEAT_MS;
/** Of all tabs together. Only those with different URLs or headers need more than one. */
const MOST_STREAMS = 3;

/** What the holder of a stream tells the other tabs. */
interface Beat {
  /** Tabs with the same identity would hear the same. */
  identity: string;
  /** When it took the stream. It tells holders apart, and the latest wins. */
  since: number;
  news?: News;
  isLeaving?: boolean;
}

/** A stream of notices that the tabs of a site share. */
export class SharedStream {
  readonly #stream: NoticeStream;
  readonly #channel: BroadcastChannel;
  readonly #timer = setInterval(() => this.#tick(), BEAT_MS);
  /** The other holders, by `since`. */
  readonly #holders = new Map<number, { identity: string; heardAt: number }>();
  /** Set while this tab is a holder. */
  #since: number | undefined;

  constructor(
    address: Address,
    readonly identity: string,
    readonly tell: (news: News) => void,
  ) {
    this.#stream = new NoticeStream(address, (news) => {
      this.#beat({ news });
      tell(news);
    });
    this.#channel = new BroadcastChannel(`formbinding-live ${new URL(address.url, document.baseURI).origin}`);
    this.#channel.onmessage = ({ data }) => this.#hear(data as Beat);
  }

  /** Takes the stream over. Connecting anew also brings it up to date with who is signed in. */
  open(): void {
    this.pause();
    this.#since = Math.max(Date.now(), ...this.#holders.keys()) + Math.random();
    this.#beat();
    this.#stream.open();
  }

  /** Leaves the stream to another tab. */
  pause(): void {
    this.#beat({ isLeaving: true });
    this.#since = undefined;
    this.#stream.close();
  }

  close(): void {
    this.pause();
    clearInterval(this.#timer);
    this.#channel.close();
  }

  #beat(more?: Partial<Beat>): void {
    if (this.#since) this.#channel.postMessage({ identity: this.identity, since: this.#since, ...more });
  }

  #hear({ identity, since, news, isLeaving }: Beat): void {
    if (isLeaving) this.#holders.delete(since);
    else this.#holders.set(since, { identity, heardAt: Date.now() });
    if (news && identity === this.identity) this.tell(news);
    if (!this.#since) return;
    const later = this.#identitiesHeldAfter(this.#since);
    if (later.has(this.identity) || later.size >= MOST_STREAMS) this.pause();
  }

  #tick(): void {
    if (this.#since) return this.#beat();
    const held = this.#identitiesHeldAfter(0);
    if (held.has(this.identity) || document.hidden) return;
    if (held.size < MOST_STREAMS) this.open();
    // With no stream to be had, the page reads again at each tick.
    else this.tell({ at: Date.now() });
  }

  #identitiesHeldAfter(time: number): Set<string> {
    const identities = new Set<string>();
    for (const [since, { identity, heardAt }] of this.#holders) {
      if (Date.now() - heardAt > SILENT_MS) this.#holders.delete(since);
      else if (since > time) identities.add(identity);
    }
    return identities;
  }
}
