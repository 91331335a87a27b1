import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream as WebStream } from 'node:stream/web';
import { isRecord } from '../../model/observe/observe.js';
import { LazyRequest } from './lazy-request.js';
import { replierOf, TextReply } from './reply.js';

/** What Express and Connect add to a request. */
type NodeRequest = IncomingMessage & { originalUrl?: string; body?: unknown };

const nodeRequests = new WeakMap<Request, IncomingMessage>();

/** The `node:http` or Express request behind a Request, for a session that middleware has put there. */
export function nodeRequestOf(request: Request): IncomingMessage | undefined {
  return nodeRequests.get(request);
}

function formEntries(value: unknown, name: string): [string, string][] {
  if (Array.isArray(value))
    return value.flatMap((item, index) => formEntries(item, isRecord(item) ? `${name}[${index}]` : name));
  if (isRecord(value))
    return Object.entries(value).flatMap(([key, item]) => formEntries(item, name ? `${name}[${key}]` : key));
  return [[name, `${value}`]];
}

/** A small body mostly arrives along with its headers, and need not be waited for. */
function hasWholeBody({ readableLength, headers }: IncomingMessage): boolean {
  return readableLength > 0 && readableLength === Number(headers['content-length']);
}

/** The stream is read only on demand, so an unread body costs nothing and a huge one can be refused early. */
function bodyOf(incoming: NodeRequest): RequestInit['body'] {
  const { body } = incoming;
  // A body parser has read the stream already, so its result is turned back into what was sent.
  if (incoming.readableEnded) {
    if (typeof body === 'string' || body instanceof Uint8Array) return body as string;
    return /json/.test(incoming.headers['content-type'] ?? '')
      ? JSON.stringify(body)
      : `${new URLSearchParams(formEntries(body ?? {}, ''))}`;
  }
  let chunks: AsyncIterator<Uint8Array> | undefined;
  const pull = async (controller: ReadableStreamDefaultController) => {
    if (!chunks && hasWholeBody(incoming)) {
      controller.enqueue(incoming.read());
      controller.close();
      return;
    }
    chunks ??= incoming.iterator({ destroyOnReturn: false });
    const { done, value } = await chunks.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

function withBody(url: string, init: RequestInit, incoming: NodeRequest): Request {
  return new Request(url, { ...init, body: bodyOf(incoming), duplex: 'half' } as RequestInit);
}

function withLazyBody(url: string, init: RequestInit, incoming: NodeRequest): Request {
  return new LazyRequest(url, init, {
    takeWhole: () => (hasWholeBody(incoming) ? (incoming.read() as Buffer<ArrayBuffer>) : undefined),
    open: () => bodyOf(incoming),
  });
}

function toRequest(incoming: NodeRequest, addBody: typeof withBody): Request {
  const { method = 'GET', headers } = incoming;
  const scheme = 'encrypted' in incoming.socket ? 'https' : 'http';
  const entries = Object.entries(headers)
    .filter(([name]) => name[0] !== ':')
    .map(([name, value]): [string, string] => [name, `${value}`]);
  // Only the origin is taken from Host, so that a path in it cannot stand in for the request's own.
  const url =
    new URL(`${scheme}://${headers.host ?? 'localhost'}`).origin + (incoming.originalUrl ?? incoming.url);
  const init = { method, headers: entries };
  const request =
    method === 'GET' || method === 'HEAD' ? new Request(url, init) : addBody(url, init, incoming);
  nodeRequests.set(request, incoming);
  return request;
}

/** A download or a stream of events is passed on as it comes. Anything else is sent whole, with its length. */
function isStreamed({ headers, body }: Response): boolean {
  const isEvents = headers.get('content-type')?.startsWith('text/event-stream');
  return !!body && (isEvents || headers.has('content-disposition'));
}

/** If either end fails, both are closed. The client then sees that the body is not whole. */
async function stream({ body }: Response, outgoing: ServerResponse): Promise<void> {
  outgoing.flushHeaders();
  await pipeline(Readable.fromWeb(body as WebStream), outgoing).catch(() => {});
}

function sendText({ text, status, headers }: TextReply, outgoing: ServerResponse): void {
  for (const [name, value] of headers) outgoing.setHeader(name, value);
  outgoing.statusCode = status;
  outgoing.end(text);
}

async function send(response: Response, outgoing: ServerResponse): Promise<void> {
  const body = isStreamed(response) ? undefined : Buffer.from(await response.arrayBuffer());
  for (const [name, value] of response.headers)
    outgoing.setHeader(name, name === 'set-cookie' ? response.headers.getSetCookie() : value);
  outgoing.statusCode = response.status;
  if (body) outgoing.end(body);
  else await stream(response, outgoing);
}

/**
 * Adapts a handler to `node:http` and Express.
 * @example
 * app.use('/api', toNodeListener(handler));
 */
export function toNodeListener(
  handler: (request: Request) => Response | Promise<Response>,
): (incoming: IncomingMessage, outgoing: ServerResponse) => Promise<void> {
  const replier = replierOf(handler);
  const addBody = replier === handler ? withBody : withLazyBody;
  return async (incoming, outgoing) => {
    let request: Request | undefined;
    try {
      request = toRequest(incoming, addBody);
      const reply = await replier(request);
      if (reply instanceof TextReply) sendText(reply, outgoing);
      else await send(reply, outgoing);
    } catch (error) {
      if (request) console.error(error);
      outgoing.writeHead(request ? 500 : 400).end();
    }
    // What is left of a refused body is thrown away, or the client could not finish sending and read the answer.
    if (!incoming.readableEnded) incoming.removeAllListeners('readable').resume();
  };
}
