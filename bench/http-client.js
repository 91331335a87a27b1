import { once } from 'node:events';
import { connect } from 'node:net';

/** One kept-alive connection. `fetch` would take more of the shared cores than the servers that are measured. */
export class Client {
  #socket;
  #received = Buffer.alloc(0);
  #waiting;

  static async to(url) {
    const client = new Client();
    const { hostname, port } = new URL(url);
    client.#socket = connect({ host: hostname, port, noDelay: true });
    client.#socket.on('data', (chunk) => client.#take(chunk));
    client.#socket.on('close', () => client.#waiting?.reject(new Error('The server hung up.')));
    await once(client.#socket, 'connect');
    return client;
  }

  /** Resolves to the bytes of the reply's body, and rejects unless its status is 200. */
  send({ method = 'GET', path, headers = {}, body }) {
    const text = body ? JSON.stringify(body) : '';
    const all = { host: 'localhost', 'content-type': 'application/json', ...headers };
    if (body) all['content-length'] = Buffer.byteLength(text);
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
    this.#socket.write(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${text}`);
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }

  close() {
    this.#socket.destroy();
  }

  #take(chunk) {
    this.#received = this.#received.length ? Buffer.concat([this.#received, chunk]) : chunk;
    const headEnd = this.#received.indexOf('\r\n\r\n');
    if (headEnd < 0) return;
    const head = this.#received.toString('latin1', 0, headEnd);
    const body = this.#received.subarray(headEnd + 4);
    if (body.length < Number(/content-length: (\d+)/i.exec(head)?.[1])) return;
    this.#received = Buffer.alloc(0);
    if (head.startsWith('HTTP/1.1 200')) this.#waiting.resolve(body);
    else this.#waiting.reject(new Error(`${head}\n${body}`));
  }
}
