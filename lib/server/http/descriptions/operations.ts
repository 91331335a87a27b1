import { ref, type Schema } from './json-schemas.js';

// The pieces that routes describe themselves with.

export const content = (schema: Schema, type = 'application/json') => ({ content: { [type]: { schema } } });
export const parameter = (name: string, description: string, type = 'string') => ({
  name,
  in: 'query',
  description,
  schema: { type },
});

export const required = (given: Schema) => ({ ...given, required: true });

export const TEXT = { type: 'string' };
export const SEARCH = parameter('search', 'Words that must each appear in some text.');
export const FILTERS = [
  parameter(
    'where',
    'Conditions by path, as JSON, with $or, $and, some and has. A path may cross a reference.',
  ),
  SEARCH,
  parameter('searchIn', 'The paths of the texts and numbers to search, as a JSON list.'),
];
export const ONCE = {
  name: 'Idempotency-Key',
  in: 'header',
  description: 'Makes a repeat of this request harmless.',
  schema: TEXT,
};

export function responses(status: number, description: string, schema?: Schema): Schema {
  return {
    [status]: { description, ...(schema && content(schema)) },
    default: { description: 'A refusal.', ...content(ref('Problem'), 'application/problem+json') },
  };
}
