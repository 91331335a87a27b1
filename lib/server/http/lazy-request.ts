/** Where the body of a `LazyRequest` comes from. */
export interface BodySource {
  /** All of the body, if it has arrived. */
  takeWhole(): Buffer<ArrayBuffer> | undefined;
  open(): RequestInit['body'];
}

const BODY_METHODS = ['arrayBuffer', 'blob', 'bytes', 'clone', 'formData', 'json', 'text'];

/**
 * A Request that makes the stream for its body only when that is asked for: a stream costs more than the checks of a
 * save. The constructors and `fetch` look past the members here, so only the library's own handler is given one.
 */
export class LazyRequest extends Request {
  readonly #source: BodySource;
  #taken: Buffer<ArrayBuffer> | undefined;
  #withBody: Request | undefined;

  constructor(url: string, init: RequestInit, source: BodySource) {
    super(url, init);
    this.#source = source;
  }

  /** A request's whole body, where that can be had without its stream. */
  static takeWholeBody(request: Request): Buffer<ArrayBuffer> | undefined {
    if (!(#source in request) || request.#withBody) return undefined;
    request.#taken ??= request.#source.takeWhole();
    return request.#taken;
  }

  get #full(): Request {
    if (this.#withBody) return this.#withBody;
    const { url, method, headers } = this;
    const body = this.#taken ?? this.#source.open();
    this.#withBody = new Request(url, { method, headers, body, duplex: 'half' } as RequestInit);
    return this.#withBody;
  }

  static {
    for (const name of ['body', 'bodyUsed'] as const) {
      Object.defineProperty(this.prototype, name, {
        get(this: LazyRequest) {
          return this.#full[name];
        },
      });
    }
    for (const name of BODY_METHODS.filter((each) => each in Request.prototype)) {
      Object.defineProperty(this.prototype, name, {
        value(this: LazyRequest) {
          return this.#full[name as 'text']();
        },
        writable: true,
      });
    }
  }
}
