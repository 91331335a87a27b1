import type { Field, Model } from '../../../model/field.js';
import { joinPath } from '../../../model/paths.js';
import { storedTypeOf } from '../../../model/values/value-types.js';
import { isDetail, isStored } from '../../../store/keys.js';
import { foreignKeyOf } from '../../../store/relations.js';
import type { Column } from '../../dialects/dialect.js';
import type { TableName } from '../../dialects/sql.js';

/** A field that has a column, or should have one. */
export interface Wanted {
  field: Field;
  type: Column['type'];
  /** From the record to the field, through nested objects. */
  steps: string[];
  path: string;
  /** The column's name, unless the table spells it another way. */
  name: string;
}

export function tableNameOf({ table, dbSchema, Class }: Model): TableName {
  if (table) return { name: table, schema: dbSchema };
  throw new Error(`${Class.name} has no table. Name one, as in @model({ table: 'customers' }).`);
}

/**
 * The columns of a model. A nested object's fields become `address_city`; a list of values, or of objects with
 * no key, is one JSON column.
 */
export function wantedColumns(
  model: Model,
  steps: string[] = [],
  prefix = '',
  above: Model[] = [],
): Wanted[] {
  return model.fields.filter(isStored).flatMap((field): Wanted[] => {
    const here = [...steps, field.name];
    if (field.through && steps.length)
      throw new Error(`${model.Class.name}.${field.name}: "through" cannot be used within a nested object.`);
    if ((isDetail(field) || field.through) && !steps.length) return [];
    if (field.model && !field.list && ![...above, model].includes(field.model)) {
      return wantedColumns(field.model, here, prefix + (field.column ?? `${field.name}_`), [...above, model]);
    }
    const type = field.list || field.model ? 'json' : storedTypeOf(field);
    return [
      {
        field,
        type,
        steps: here,
        path: here.reduce(joinPath, ''),
        name: prefix + (field.column ?? field.name),
      },
    ];
  });
}

/** The columns of a detail row that hold its master's key. The row's class need not declare them. */
export function linkColumns(master: Model, list: Field): Wanted[] {
  const declared = wantedColumns(list.model!);
  return foreignKeyOf(master, list).map((name, at) => {
    const type = storedTypeOf(master.keys[at]!);
    const undeclared = { field: { name, type, rules: [] }, type, steps: [name], path: name, name };
    return declared.find((column) => column.path === name || column.name === name) ?? undeclared;
  });
}
