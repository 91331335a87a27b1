import type { Address } from '../../../store/http/address.js';
import { core } from '../core.js';
import { NoticeStream, type News } from './notice-stream.js';
import { SharedStream } from './shared-stream.js';

/** What was written past the library, or by a process that died before it could tell, shows within this time. */
const CHECK_MS = 30_000;

const hasPage = () => typeof document !== 'undefined';
const isHidden = () => hasPage() && document.hidden;

/** Tells all of a page's stores that are on one handler when to read again. With no address it has only the clock. */
export class Feed {
  readonly listeners = new Set<(news: News) => void>();
  /** The time of the latest news, for a listener that comes after it. */
  lastNewsAt = -Infinity;
  readonly #teardown = new core.Teardown();
  readonly #stream: NoticeStream | SharedStream | undefined;

  constructor(address: Address | undefined, identity: string) {
    const teardown = this.#teardown;
    this.#stream = address && this.#streamAt(address, identity);
    this.#stream?.open();
    teardown.add(() => this.#stream?.close());
    const timer = setInterval(() => this.#tell({ at: Date.now() }), CHECK_MS);
    teardown.add(() => clearInterval(timer));
    if (hasPage()) this.#followPage();
  }

  close(): void {
    this.#teardown.run();
  }

  #streamAt(address: Address, identity: string): NoticeStream | SharedStream {
    const tell = (news: News) => this.#tell(news);
    const hasTabs = hasPage() && typeof BroadcastChannel !== 'undefined';
    return hasTabs ? new SharedStream(address, identity, tell) : new NoticeStream(address, tell);
  }

  #followPage(): void {
    const stream = this.#stream;
    const wake = () => {
      if (isHidden()) return;
      stream?.open();
      this.#tell({ at: Date.now() });
    };
    const sleep = () => stream instanceof SharedStream && stream.pause();
    this.#teardown.listen(document, 'visibilitychange resume', wake);
    this.#teardown.listen(document, 'freeze', sleep);
    if (!document.defaultView) return;
    this.#teardown.listen(document.defaultView, 'online', wake);
    this.#teardown.listen(document.defaultView, 'pagehide', sleep);
  }

  #tell(news: News): void {
    this.lastNewsAt = Math.max(this.lastNewsAt, news.at);
    // A hidden page reads everything when it is shown.
    if (!news.notice && isHidden()) return;
    for (const listener of this.listeners) listener(news);
  }
}
