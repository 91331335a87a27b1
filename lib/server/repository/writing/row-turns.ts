/** By a table's origin, and then by a row's key: the last job that is under way or waiting. */
const queues = new WeakMap<object, Map<string, Promise<unknown>>>();

/** Runs a job after this process's earlier jobs on any of the same rows. */
export function inTurnForRows<T>(origin: object, keys: string[], job: () => Promise<T>): Promise<T> {
  const queue = queues.get(origin) ?? new Map<string, Promise<unknown>>();
  queues.set(origin, queue);
  const result = Promise.all(keys.flatMap((key) => queue.get(key) ?? [])).then(job);
  const leave = () => {
    for (const key of keys) if (queue.get(key) === turn) queue.delete(key);
  };
  const turn: Promise<unknown> = result.then(leave, leave);
  for (const key of keys) queue.set(key, turn);
  return result;
}
