import type { Model } from '../../../model/field.js';
import { append } from '../../../model/list-map.js';
import type { Database } from '../../connection/database.js';
import type { LiveOptions } from '../../live/options.js';
import { RedisLink } from '../../live/redis-link.js';
import type { Gate } from '../access/gate.js';
import type { Limits } from '../limits.js';
import { Problem } from '../problem.js';
import { EventStream } from './event-stream.js';
import { Interests } from './interests.js';
import type { LiveCall } from './looked-up.js';

const HEADERS = {
  'content-type': 'text/event-stream',
  // Compression and proxies would hold events back until they had enough.
  'cache-control': 'no-store, no-transform',
  'x-accel-buffering': 'no',
};

/** Refuses a request that may not read or add any records. */
async function demandSomething(gate: Gate): Promise<void> {
  const { served } = gate.models;
  for (const model of served)
    if ((await gate.permit(model, 'read')) ?? (await gate.permit(model, 'create'))) return;
  await gate.demandOneOf(served[0]!, ['read']);
}

/** `GET $live`: one stream of notices for all of a handler's tables. */
export class LiveRoute {
  readonly #streams = new Set<EventStream>();
  readonly #names = new Map<Model, string[]>();

  constructor(
    readonly live: LiveOptions,
    readonly limits: Limits,
    byTable: Map<string, Model>,
    report: (error: unknown) => void,
  ) {
    for (const [name, model] of byTable) append(this.#names, model, name);
    const { url, signal } = live;
    if (url && !signal?.aborted) RedisLink.to(url, signal, report);
    signal?.addEventListener('abort', () => this.#streams.forEach((stream) => stream.end()));
  }

  /** `findDatabase` is asked only for a request that is allowed something. */
  async answer(given: Omit<LiveCall, 'database'>, findDatabase: () => Promise<Database>): Promise<Response> {
    const { request, gate } = given;
    if (request.method !== 'GET')
      throw new Problem(405, `${request.method} is not served here.`, {}, { allow: 'GET' });
    await demandSomething(gate);
    this.#demandRoom();
    const interests = new Interests({ ...given, database: await findDatabase() }, this.live);
    for (const [model, names] of this.#names) await interests.add(model, names);
    // Others may have come in the meantime.
    this.#demandRoom();
    return new Response(this.#open(interests, request.signal).body, { headers: HEADERS });
  }

  #open({ byTable }: Interests, signal: AbortSignal): EventStream {
    const stream: EventStream = new EventStream(byTable, () => this.#streams.delete(stream));
    this.#streams.add(stream);
    if (signal.aborted) stream.end();
    else signal.addEventListener('abort', () => stream.end());
    return stream;
  }

  #demandRoom(): void {
    const later = { 'retry-after': '5' };
    if (this.live.signal?.aborted) throw new Problem(503, 'The server is shutting down.', {}, later);
    const most = this.limits.listeners;
    if (this.#streams.size < most) return;
    const message = `The number of live connections is at its limit: listeners is ${most}.`;
    throw new Problem(503, message, { limit: 'listeners', most }, later);
  }
}
