/** The watchers that read one property, list or Map on their last run. */
export type Readers = Watcher[];

let active: Watcher | undefined;
const queue: Watcher[] = [];
let running = 0;
const resolved = Promise.resolve();

/** Runs a function, and again in a microtask whenever something that it read has changed. */
export class Watcher {
  /** Runs again at once instead, and keeps what it depends on. That costs less for a cheap job on one value. */
  isEager = false;
  readonly #dependencies: Readers[] = [];
  /** How many of the dependencies this run has read so far. */
  #readCount = 0;
  #isQueued = false;
  #job: (() => void) | undefined;

  constructor(job: () => void) {
    this.#job = job;
  }

  run(): void {
    const outer = active;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    active = this;
    this.#isQueued = false;
    this.#readCount = 0;
    running++;
    try {
      this.#job?.();
    } finally {
      running--;
      active = outer;
      this.#dropUnread();
    }
  }

  /** A run mostly reads what the last one read, in the same order, and then nothing is resubscribed. */
  depend(readers: Readers): void {
    if (this.#dependencies[this.#readCount] !== readers) {
      this.#dropUnread();
      if (readers.includes(this) || !this.#job) return;
      readers.push(this);
      this.#dependencies.push(readers);
    }
    this.#readCount++;
  }

  schedule(): void {
    if (this.isEager) {
      if (this.#job) untracked(this.#job);
      return;
    }
    if (this.#isQueued) return;
    this.#isQueued = true;
    queue.push(this);
    if (queue.length === 1) void resolved.then(settle);
  }

  stop(): void {
    this.#job = undefined;
    this.#readCount = 0;
    this.#dropUnread();
  }

  #dropUnread(): void {
    while (this.#dependencies.length > this.#readCount) {
      const readers = this.#dependencies.pop()!;
      readers.splice(readers.lastIndexOf(this), 1);
    }
  }
}

/** Runs every watcher that is due now, instead of in the next microtask. Within a watcher, they wait for it. */
export function settle(): void {
  if (running) return;
  for (const watcher of queue) {
    try {
      watcher.run();
    } catch (error) {
      // One watcher that throws must not stop the rest.
      console.error(error);
    }
  }
  queue.length = 0;
}

export function isWatching(): boolean {
  return !!active;
}

export function track(readers: Readers): void {
  active?.depend(readers);
}

/** A watcher is not woken by its own writes, so one that reads and sets a value cannot loop. */
export function notify(readers: Readers): void {
  for (const watcher of readers) if (watcher !== active) watcher.schedule();
}

/** Runs `job` without the surrounding watcher depending on what it reads. */
export function untracked<T>(job: () => T): T {
  const outer = active;
  active = undefined;
  try {
    return job();
  } finally {
    active = outer;
  }
}

/**
 * Runs `job` now, and again whenever an observed property that it read changes. Returns what stops it.
 * @example
 * const stop = watch(() => (document.title = customer.lastName));
 */
export function watch(job: () => void): () => void {
  const watcher = new Watcher(job);
  watcher.run();
  return () => watcher.stop();
}
