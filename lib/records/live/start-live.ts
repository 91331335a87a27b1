import * as lent from './lent.js';
import { loadLive, type Live } from './load-live.js';

const RETRY_MS = 10_000;

/** Fetches the code for live changes, and has `follow` start them. Returns what stops them. */
export function startLive(follow: (live: Live) => () => void): () => void {
  let isWanted = true;
  let stop: (() => void) | undefined;
  const start = () =>
    loadLive().then(
      (live) => {
        live.borrow(lent);
        if (isWanted) stop = follow(live);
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
