import type { Model } from '../../model/field.js';
import { entryOf, type HistoryEntry, type Version } from '../history/versions.js';
import type { Plain } from '../snapshot.js';
import { hasNextPage, type HttpReply } from './http-request.js';
import { fromWire } from './wire.js';

/** Reads all the pages of a list of versions, in the server's order. */
export async function readVersions<T extends object>(
  model: Model,
  fetchPage: (offset: number) => Promise<HttpReply>,
): Promise<HistoryEntry<T>[]> {
  const entries: HistoryEntry<T>[] = [];
  const received = (json?: Plain) => json && fromWire(model, json, { isReply: true });
  for (;;) {
    const { body, headers } = await fetchPage(entries.length);
    for (const version of body as Version[])
      entries.push(
        entryOf(model, { ...version, before: received(version.before), after: received(version.after) }),
      );
    if (!hasNextPage(headers)) return entries;
  }
}
