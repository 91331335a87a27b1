import type { Field, Model } from '../../../model/field.js';
import type { Schema } from '../descriptions/json-schemas.js';
import type { Reply } from '../reply.js';
import type { Call } from './call.js';

/** What a request may see of the model that a route is described for. */
export interface Subject {
  model: Model;
  /** Its own and those within it. */
  fields: Field[];
  /** The schemas of a record that is sent, and of one in a reply. */
  written: Schema;
  stored: Schema;
}

/** One method at one path of every table: what answers it, and what the OpenAPI document says of it. */
export interface Route {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** What follows the table's name: nothing, `{key}`, or a word that starts with `$`. */
  path: string;
  answer(call: Call): Promise<Reply>;
  /** An OpenAPI operation, or undefined for a model that has no use for the route. */
  describe(subject: Subject): Schema | undefined;
}
