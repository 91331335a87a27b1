/** Something that can change: the watchers that read it on their last run. */
export type Source = Watcher[];

let active: Watcher | undefined;
const queue: Watcher[] = [];
let running = 0;
const resolved = Promise.resolve();

/** Runs a function, and again in a microtask whenever something that it read has changed. */
export class Watcher {
  /** Runs again at once instead, and keeps what it depends on. That costs less for a cheap job on one value. */
  isEager = false;
  readonly #sources: Source[] = [];
  #read = 0;
  #queued = false;
  #job: (() => void) | undefined;

  constructor(job: () => void) {
    this.#job = job;
  }

  run(): void {
    const outer = active;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    active = this;
    this.#queued = false;
    this.#read = 0;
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
  depend(source: Source): void {
    if (this.#sources[this.#read] !== source) {
      this.#dropUnread();
      if (source.includes(this) || !this.#job) return;
      source.push(this);
      this.#sources.push(source);
    }
    this.#read++;
  }

  schedule(): void {
    if (this.isEager) return this.#job && untracked(this.#job);
    if (this.#queued) return;
    this.#queued = true;
    if (queue.push(this) === 1) void resolved.then(settle);
  }

  stop(): void {
    this.#job = undefined;
    this.#read = 0;
    this.#dropUnread();
  }

  #dropUnread(): void {
    while (this.#sources.length > this.#read) {
      const source = this.#sources.pop()!;
      source.splice(source.lastIndexOf(this), 1);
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

export function track(source: Source): void {
  active?.depend(source);
}

/** A watcher is not woken by its own writes, so one that reads and sets a value cannot loop. */
export function notify(source: Source): void {
  for (const watcher of source) if (watcher !== active) watcher.schedule();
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
