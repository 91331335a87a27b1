import type { HttpOptions } from './http-request.js';

/** Where an `HttpStore` has its records, and how it asks for them. */
export interface Address {
  url: string;
  options: HttpOptions;
}

/** By store. Live changes listen at the same place. */
export const addressOf = new WeakMap<object, Address>();
