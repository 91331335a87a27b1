import * as lent from './lent.js';
import { loadLive, type Live } from './load-live.js';

const RETRY_MS = 10_000;

/** Fetches the code for live changes, and has `follow` start them as of now. Returns what stops them. */
export function startLive(follow: (live: Live, since: number) => () => void): () => void {
  const since = Date.now();
  let isWanted = true;
  let stop: (() => void) | undefined;
  const start = () =>
    loadLive().then(
      (live) => {
        live.borrow(lent);
        if (isWanted) stop = follow(live, since);
      },
      (error) => {
        console.error(error);
        setTimeout(() => isWanted && start(), RETRY_MS);
      },
    );
  void start();
  return () => {
    isWanted = false;
    stop?.();
  };
}
