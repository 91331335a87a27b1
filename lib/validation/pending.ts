/** A result that is a promise only where it has to be. */
export type Pending<T> = T | Promise<T>;

/** Calls `then` with the results: at once, unless one of them is a promise. */
export function whenAll<T, R>(results: Pending<T>[], then: (results: T[]) => R): Pending<R> {
  const isPending = results.some((result) => (result as Promise<T> | undefined)?.then);
  return isPending ? Promise.all(results).then(then) : then(results as T[]);
}
