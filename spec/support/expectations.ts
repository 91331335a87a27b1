import { expect } from 'chai';

/** What a promise rejects with. */
export function rejection(promise) {
  return promise.then(
    () => expect.fail('It should have been refused.'),
    (error) => error,
  );
}

/** Issues as `path code`, which is what most specs care about. */
export function brief(issues) {
  return issues.map(({ path, code }) => `${path} ${code}`);
}

export function make(Model, values = {}) {
  return Object.assign(new Model(), values);
}

/** Runs a job in another time zone. */
export async function inZone(zone, job) {
  const before = process.env.TZ;
  process.env.TZ = zone;
  try {
    return await job();
  } finally {
    if (before === undefined) delete process.env.TZ;
    else process.env.TZ = before;
  }
}
