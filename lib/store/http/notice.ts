/** What the stream at `$live` says. Tables are named as in their URLs, and no notice has a key or a value. */
export interface Notice {
  /** The tables whose records are to be read again. */
  records: string[];
  /** Those of them whose lookups are, too. */
  lookups: string[];
}

/** What it says first. */
export interface Ready {
  /** In milliseconds: for how long there has been nothing to tell this listener. */
  quietFor: number;
}

export const EVENT_NAMES = ['ready', 'change', 'everything', 'beat'] as const;

/** The server says something at least this often, so that both ends learn of a dead connection. */
export const HEARTBEAT_MS = 15_000;
