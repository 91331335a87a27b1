/** How long work may hold the page, in milliseconds. A timer may wait for two of these, and for a garbage collection. */
const SLICE = 8;

/** What long work takes, so that it can be watched and cancelled. */
export interface PaceOptions {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?(done: number): void;
}

/** What long work awaits now and then, with the part of it that is done, from 0 to 1. */
export type Pause = (done: number) => Promise<void>;

/** Waits for the next task. A timer would wait 4 ms more each time. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.addEventListener('message', () => resolve(port1.close()));
    port1.start();
    port2.postMessage(0);
  });
}

/** Returns what to await now and then during one share of some work, so that the page stays responsive. */
export function pacer({ signal, onProgress }: PaceOptions, from: number, to: number): Pause {
  let since = performance.now();
  return async (done) => {
    if (performance.now() - since > SLICE || done === 1) {
      onProgress?.(from + (to - from) * done);
      await nextTask();
      since = performance.now();
    }
    signal?.throwIfAborted();
  };
}
