import { Problem } from './problem.js';

/** A request's body as it arrives. */
export async function* partsOf(request: Request, onPart?: () => void): AsyncIterable<Uint8Array> {
  const reader = request.body?.getReader();
  for (;;) {
    const part = await reader?.read().catch(() => {
      throw new Problem(400, 'The body was broken off.');
    });
    onPart?.();
    if (!part || part.done) return;
    yield part.value;
  }
}
