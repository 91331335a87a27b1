import { defineModel, type FieldDefinition } from '../../model/declare/decorators.js';
import type { Choice, ModelClass, Rule, TypeName } from '../../model/field.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { portableTests } from '../../validation/portable-rules.js';
import { describedPermissions, type Permissions } from '../permissions.js';
import { httpRequest, statusError, type HttpOptions } from './http-request.js';

/** A field in a description: `@bindable`'s options, where they are data. */
export interface FieldDescription extends Omit<FieldDefinition, 'type' | 'list' | 'rules' | 'references'> {
  type?: TypeName;
  list?: boolean;
  /** For a nested object or a list of them: its place in the description's `models`, counted from 1. 0 is the root. */
  model?: number;
  values?: Choice[];
  /** Its default is made afresh for each record, so the server fills it in. */
  isFresh?: boolean;
  /** A query may use its `$text`: what its lookup shows. */
  hasText?: boolean;
  rules?: Rule[];
}

/** A model as JSON, for clients that do not have its class. */
export interface ModelDescription {
  name: string;
  table?: string;
  label?: string;
  history?: boolean;
  fields: Record<string, FieldDescription>;
  models?: ModelDescription[];
  /** What the user who asked may write. */
  permissions?: Permissions;
}

/**
 * Makes a class from the description that the server gives at `/api/{table}/$model`.
 * Custom validators, which the server can't send to the browser, are checked when a record is saved.
 */
export function modelFromDescription(root: ModelDescription): ModelClass<Record<string, unknown>> {
  const all = [root, ...(root.models ?? [])];
  const classes: ModelClass<Record<string, unknown>>[] = all.map(
    ({ name, fields, table, label, history }) => {
      const definitions: Record<string, FieldDefinition> = {};
      for (const [key, { model, list, rules = [], ...rest }] of Object.entries(fields)) {
        const type = model === undefined ? rest.type : () => classes[model]!;
        const definition: FieldDefinition = {
          ...rest,
          ...(list ? { list: type } : { type }),
          rules: rules.map((rule) => ({
            ...rule,
            test: (value) =>
              portableTests[rule.name!]?.(value as never, ...((rule.constraints ?? []) as never[])) ?? true,
          })),
        };
        if (rest.default || rest.isFresh) definition.default = fromJsonValue(rest as never, rest.default);
        definitions[key] = definition;
      }
      return defineModel(name, definitions, { table, label, history });
    },
  );
  describedPermissions.set(classes[0]!, root.permissions);
  return classes[0]!;
}

/**
 * Fetches the description of the records at a URL, and makes a class of it.
 * @example
 * const Customer = await loadModel('/api/customers');
 */
export async function loadModel(
  url: string,
  options: HttpOptions = {},
): Promise<ModelClass<Record<string, unknown>>> {
  const { status, body } = await httpRequest(`${url.replace(/\/$/, '')}/$model`, options);
  if (status !== 200) throw statusError(status, body);
  return modelFromDescription(body as ModelDescription);
}
