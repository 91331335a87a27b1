import { HttpStore } from 'formbinding';
import { createHandler } from 'formbinding/server';

/** A handler that is called without a socket. What goes to `onError` is kept in `errors`. */
export function apiOf(options) {
  const errors = [];
  const handler = createHandler({
    authorize: () => true,
    onError: (error) => errors.push(error),
    ...options,
  });
  const call = async (method, path, body = undefined, headers = {}) => {
    const reply = await handler(
      new Request(`http://localhost/api/${path}`, {
        method,
        body: typeof body === 'object' ? JSON.stringify(body) : body,
        headers: { 'content-type': 'application/json', ...headers },
      }),
    );
    const text = await reply.text();
    const isJson = reply.headers.get('content-type')?.includes('json');
    return {
      status: reply.status,
      headers: reply.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  };
  const fetch = (url, init) => handler(new Request(url, init));
  const storeOf = (Model, table, more = {}) =>
    new HttpStore(Model, `http://localhost/api/${table}`, { fetch, ...more });
  return { handler, errors, call, fetch, storeOf };
}

/** What a job writes with `console.warn`. */
export async function warningsOf(job) {
  const warnings = [];
  const { warn } = console;
  console.warn = (...parts) => warnings.push(parts.join(' '));
  try {
    await job();
  } finally {
    console.warn = warn;
  }
  return warnings;
}
