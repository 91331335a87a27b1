import { progressListeners, UNKNOWN_TYPE } from '../../model/values/attachments.js';
import type { ChosenFile } from '../files/chosen-files.js';
import { DEFAULT_TIMEOUT, httpRequest, type HttpOptions, type HttpReply } from './http-request.js';

/** In bytes for each millisecond. An upload's time limit grows with its size, so that a line this slow will do. */
const SLOWEST_RATE = 5;
/** A timer cannot be set further off. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** A `fetch` that tells of an upload's progress, which the real one cannot, and gives up when that has stopped. */
function fetchWithProgress(file: Blob, { timeout = DEFAULT_TIMEOUT, credentials }: HttpOptions) {
  return (url: string, { headers }: RequestInit) =>
    new Promise<Response>((resolve, reject) => {
      const request = new globalThis.XMLHttpRequest();
      let timer = setTimeout(() => request.abort(), timeout);
      request.upload.onprogress = ({ loaded, total }) => {
        clearTimeout(timer);
        timer = setTimeout(() => request.abort(), timeout);
        progressListeners.get(file)?.(loaded / total);
      };
      request.onloadend = (event) => {
        const { status, responseText } = request;
        clearTimeout(timer);
        if (status) resolve(new Response(responseText || null, { status }));
        else reject(event);
      };
      request.open('POST', url);
      request.withCredentials = credentials === 'include';
      for (const [name, value] of Object.entries(headers!)) request.setRequestHeader(name, value);
      request.send(file);
    });
}

/** Sends a file's bytes. A repeat with the same `key` stores no second copy. */
export async function upload(
  url: string,
  { file: { name, type, size }, blob, path }: ChosenFile,
  key: string,
  options: HttpOptions,
): Promise<HttpReply> {
  const query = new URLSearchParams({ path, name, type, size: `${size}` });
  const timeout = Math.min((options.timeout ?? DEFAULT_TIMEOUT) + size / SLOWEST_RATE, LONGEST_TIMEOUT);
  const send = options.fetch ?? (globalThis.XMLHttpRequest && fetchWithProgress(blob, options));
  // With its own type, a body parser in front of the handler could take the file for its business.
  const headers = { 'content-type': UNKNOWN_TYPE, 'idempotency-key': key };
  // `fetch` would send a simulated DOM's file as its name.
  const body = blob instanceof Blob ? blob : await (blob as Blob).arrayBuffer();
  progressListeners.get(blob)?.(0);
  try {
    const init = { method: 'POST', headers, body };
    return await httpRequest(`${url}/$file?${query}`, { ...options, timeout, fetch: send }, init);
  } finally {
    progressListeners.get(blob)?.(undefined);
  }
}
