/** Named apart from the import, so that a bundler does not demand a package that is optional. */
const PACKAGE = 'redis';
/** Its number changes with the messages' format. */
const CHANNEL = 'formbinding:live:1';
/** A connection is asked for a sign of life this often, and is given as long to answer anything. */
const PATIENCE_MS = 5000;

/** What is used of the package `redis`, whose types need not be installed. */
interface Client {
  readonly isOpen: boolean;
  on(event: 'error', listener: (error: unknown) => void): unknown;
  unref(): void;
  connect(): Promise<unknown>;
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  publish(channel: string, message: string): Promise<unknown>;
  ping(): Promise<unknown>;
  destroy(): void;
}

async function createClient(url: string): Promise<Client> {
  let redis: { createClient(options: object): Client };
  try {
    redis = await import(PACKAGE);
  } catch (cause) {
    throw new Error('live.url needs the package redis. Run: npm install redis', { cause });
  }
  // RESP 3 lets one connection both subscribe and publish. The client's own reconnecting would keep a process alive.
  return redis.createClient({ url, RESP: 3, socket: { reconnectStrategy: false } });
}

/** One connection to Redis, until its first failure. It keeps no process alive. */
export class RedisConnection {
  /** Resolves when it is closed, and rejects when it fails. */
  readonly ended: Promise<void>;
  #end!: () => void;
  #fail!: (error: unknown) => void;
  #client: Client | undefined;
  #pinging: NodeJS.Timeout | undefined;

  constructor(
    readonly url: string,
    readonly heard: (message: string) => void,
  ) {
    this.ended = new Promise((resolve, reject) => {
      this.#end = resolve;
      this.#fail = reject;
    });
    this.ended.catch(() => {});
  }

  /** The first call loads the package, which can take seconds on a busy machine. */
  async prepare(): Promise<void> {
    this.#client = await createClient(this.url);
  }

  async open(): Promise<void> {
    const client = this.#client!;
    client.on('error', this.#fail);
    client.unref();
    await this.#inTime(client.connect());
    await this.#inTime(client.subscribe(CHANNEL, this.heard));
    this.#pinging = setInterval(() => void this.#inTime(client.ping()).catch(() => {}), PATIENCE_MS).unref();
  }

  async publish(message: string): Promise<void> {
    await this.#inTime(this.#client!.publish(CHANNEL, message));
  }

  close(): void {
    clearInterval(this.#pinging);
    if (this.#client?.isOpen) this.#client.destroy();
    this.#end();
  }

  /** Any failure ends the connection. So does silence: a server that has lost its network closes nothing. */
  #inTime(reply: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const fail = (error: unknown) => {
        this.#fail(error);
        reject(error);
      };
      const timer = setTimeout(() => fail(new Error('Redis does not answer.')), PATIENCE_MS).unref();
      void reply.then(resolve, fail).finally(() => clearTimeout(timer));
    });
  }
}
