/**
 * An answer whose whole text is known. A Response holds its text in a stream, which costs about as much as a
 * statement does, so one is made only for a caller that needs it.
 */
export class TextReply {
  constructor(
    readonly text: string,
    readonly status: number,
    /** By their names in lower case. */
    readonly headers: Map<string, string>,
  ) {}
}

export type Reply = TextReply | Response;

type Replier = (request: Request) => Reply | Promise<Reply>;

const repliers = new WeakMap<object, Replier>();

export function toResponse(reply: Reply): Response {
  if (!(reply instanceof TextReply)) return reply;
  return new Response(reply.text, { status: reply.status, headers: [...reply.headers] });
}

/** A standard handler, behind which `replierOf` can find the function that it was made from. */
export function handlerOf(replier: Replier): (request: Request) => Promise<Response> {
  const handler = async (request: Request) => toResponse(await replier(request));
  repliers.set(handler, replier);
  return handler;
}

/** What answers as a handler does. Any handler but the library's own, such as a wrapper round that, is itself. */
export function replierOf(handler: Replier): Replier {
  return repliers.get(handler) ?? handler;
}
