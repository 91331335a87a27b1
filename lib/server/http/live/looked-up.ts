import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { describe } from '../../../model/declare/describe.js';
import type { Field, Model } from '../../../model/field.js';
import type { Call } from '../routes/call.js';

export type LiveCall = Pick<Call, 'request' | 'gate' | 'database' | 'options'>;

/** A query does not say what it reads, so it counts as reading every table whose name is a word of its SQL. */
function modelsInSql(sql: string, known: Model[]): Model[] {
  const words = new Set(sql.toLowerCase().split(/[^\p{L}\p{N}_$]+/u));
  return known.filter(({ table }) => words.has(table!.toLowerCase()));
}

function modelsOfField(field: Field, { request, gate, database, options }: LiveCall): Model[] {
  const name = choiceOptionsOf(field)?.from;
  const { lookups = {} } = options;
  const lookup = typeof name === 'string' && Object.hasOwn(lookups, name) ? lookups[name] : undefined;
  const referenced = field.references ? [field.references] : [];
  if (!lookup) return referenced;
  if (typeof lookup !== 'function') return [...referenced, describe(lookup.model)];
  try {
    return [...referenced, ...modelsInSql(lookup(database.knex, request).toSQL().sql, gate.models.known)];
  } catch {
    // It fails for this request, and will say why when its entries are asked for.
    return referenced;
  }
}

/** The models that a model's references and lookups read, those of its details and nested objects included. */
export function lookedUpBy(model: Model, call: LiveCall): Set<Model> {
  const parts = new Set([model]);
  for (const { fields } of parts) for (const field of fields) if (field.model) parts.add(field.model);
  return new Set([...parts].flatMap(({ fields }) => fields.flatMap((field) => modelsOfField(field, call))));
}
