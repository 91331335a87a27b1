import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** What was not found, and how to supply it. It is printed when the run ends. */
export const skipped = new Map();

/** Skips the specs that need something missing. Under CI=true that is a failure instead. */
export function missing(context, what, why) {
  if (process.env.CI === 'true') throw new Error(`CI needs ${what}. ${why}`);
  skipped.set(what, why);
  context.skip();
}

/** The program that a setting names, or else the first of some names that is on PATH. */
export function findProgram(setting, names) {
  const onPath = names.flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  return (process.env[setting] ? [process.env[setting]] : onPath).find(existsSync);
}
