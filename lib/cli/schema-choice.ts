import type { SchemaChoice } from '../server/schema/read-schema.js';

/** The flags that say how a database's tables become classes. */
export interface SchemaFlags {
  schema?: string[];
  instants?: boolean;
}

export function schemaChoiceOf({ schema, instants }: SchemaFlags): SchemaChoice {
  return { schemas: schema ?? 'all', zoneless: instants ? 'utc' : 'local' };
}
