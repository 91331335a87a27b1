/**
 * How long a read waits: until notices have been `quiet` for so long, but for `most` at the longest. Each read
 * within one burst moves a step on, so a single change shows at once, and an import is read only a few times.
 */
const STEPS = [
  { quiet: 20, most: 100 },
  { quiet: 150, most: 1000 },
  { quiet: 500, most: 4000 },
  { quiet: 1500, most: 10_000 },
];
/** A burst is over when no notice has come for this long. */
const CALM_MS = 1500;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 10_000;

/** Reads as seldom as notices allow, one read at a time, and always once more after the last notice. */
export class Pacer {
  #timer: ReturnType<typeof setTimeout> | undefined;
  #step = 0;
  #failures = 0;
  #lastAskedAt = -Infinity;
  /** When the oldest notice came that no read has started after. */
  #dueSince: number | undefined;
  #hasNotice = false;
  #isReading = false;
  #isStopped = false;

  /** `read` resolves to whether it is done. If not, or if it fails, it is tried again. */
  constructor(readonly read: () => Promise<boolean>) {}

  ask(): void {
    const now = performance.now();
    if (now - this.#lastAskedAt >= CALM_MS) this.#step = 0;
    this.#lastAskedAt = now;
    this.#hasNotice = true;
    this.askAside();
  }

  /** Asks for the page's own reasons, which are no part of a burst. */
  askAside(): void {
    this.#dueSince ??= performance.now();
    if (!this.#isReading) this.#schedule();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  #schedule(): void {
    const { quiet, most } = STEPS[this.#step]!;
    this.#runIn(Math.min(this.#lastAskedAt + quiet, this.#dueSince! + most) - performance.now());
  }

  #runIn(delay: number): void {
    clearTimeout(this.#timer);
    if (!this.#isStopped) this.#timer = setTimeout(() => void this.#run(), Math.max(delay, 0));
  }

  async #run(): Promise<void> {
    this.#isReading = true;
    this.#dueSince = undefined;
    if (this.#hasNotice) this.#step = Math.min(this.#step + 1, STEPS.length - 1);
    this.#hasNotice = false;
    const isDone = await this.read().catch(() => false);
    this.#isReading = false;
    this.#failures = isDone ? 0 : this.#failures + 1;
    if (this.#dueSince !== undefined) this.#schedule();
    else if (!isDone) this.#runIn(Math.min(FIRST_RETRY_MS * 2 ** this.#failures, LONGEST_RETRY_MS));
  }
}
