/** How live changes are passed on. `live: true` is the same as none of these. */
export interface LiveOptions {
  /** A Redis server, such as `redis://127.0.0.1:6379`, which joins all processes that name it. Needs the package `redis`. */
  url?: string;
  /** One name for database servers that hold the same data, such as the nodes of a Galera cluster. */
  cluster?: string;
  /** Ends the streams, and lets go of Redis, for a server that is shutting down. */
  signal?: AbortSignal;
}

/** Undefined where `live` is off. */
export function liveOptionsOf(live: boolean | LiveOptions | undefined): LiveOptions | undefined {
  if (typeof live !== 'object' || !live) {
    if (live && live !== true)
      throw new Error("live must be true, or an object such as { url: 'redis://…' }.");
    return live ? {} : undefined;
  }
  // The URL may hold a password, so it is not repeated.
  if (live.url && !(URL.canParse(live.url) && /^(rediss?|unix):/.test(live.url)))
    throw new Error('live.url must be the URL of a Redis server, such as redis://127.0.0.1:6379.');
  return live;
}
