/** One server-sent event. A comment has no name. */
export interface ServerEvent {
  name: string | undefined;
  data: string | undefined;
}

/** Reads a stream of events to its end. */
export async function readEvents(
  body: ReadableStream<Uint8Array>,
  signal: AbortSignal,
  heard: (event: ServerEvent) => void,
): Promise<void> {
  const reader = body.getReader();
  // A custom fetch may ignore the signal.
  const cancel = () => void reader.cancel().catch(() => {});
  if (signal.aborted) cancel();
  signal.addEventListener('abort', cancel);
  const decoder = new TextDecoder();
  let unfinished = '';
  for (;;) {
    const { done, value } = await reader.read();
    if (done || signal.aborted) return;
    const blocks = (unfinished + decoder.decode(value, { stream: true })).split('\n\n');
    unfinished = blocks.pop()!;
    for (const block of blocks)
      heard({ name: /^event: (.*)/m.exec(block)?.[1], data: /^data: ([^\n]*)/m.exec(block)?.[1] });
  }
}
