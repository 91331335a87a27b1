import { IsNotEmpty, IsOptional, MaxLength } from 'class-validator';
import type { Knex } from 'knex';
import { defineModel, type FieldDefinition } from '../../model/declare/decorators.js';
import type { ModelClass } from '../../model/field.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { Database } from '../connection/database.js';
import { readSchema, type PropertyOutline, type TableOutline } from './read-schema.js';

type Classes = Record<string, ModelClass<Record<string, unknown>>>;

/** What `modelsFromDatabase` takes. */
export interface FromDatabaseOptions {
  /**
   * Which tables become lists on the table that they refer to. A list is loaded, saved and deleted with its
   * master. Default `cascading`: those whose foreign key says ON DELETE CASCADE.
   */
  details?: 'cascading' | 'all' | 'none';
}

/** The class-validator rules of a property, by name and arguments. */
export function rulesOfProperty(
  { required, maxLength, readOnly, nullable, default: initial, name }: PropertyOutline,
  linked: string[],
) {
  const isRequired = required && !readOnly && !linked.includes(name);
  const rules: [name: 'IsNotEmpty' | 'IsOptional' | 'MaxLength', limit?: number][] = [];
  if (isRequired) rules.push(['IsNotEmpty']);
  else if (
    !readOnly &&
    (maxLength || typeof initial === 'string') &&
    (nullable || typeof initial !== 'string')
  )
    rules.push(['IsOptional']);
  if (maxLength && !readOnly) rules.push(['MaxLength', maxLength]);
  return rules;
}

/** The lists that a table's class gets. */
export function listsOf(
  outline: TableOutline,
  { details = 'cascading' }: FromDatabaseOptions,
): TableOutline['children'] {
  return outline.children.filter(({ rows, isOwned }) =>
    details === 'all' ? rows.properties.some(({ key }) => key) : details === 'cascading' && isOwned,
  );
}

/** The properties of a table that a master fills in, and that therefore cannot be required of a new row. */
export function linkedNames(
  outline: TableOutline,
  all: TableOutline[],
  options: FromDatabaseOptions,
): string[] {
  return all
    .flatMap((master) => listsOf(master, options))
    .flatMap(({ rows, foreignKey }) => (rows === outline ? foreignKey : []));
}

export function classesOf(outlines: TableOutline[], options: FromDatabaseOptions = {}): Classes {
  const classes: Classes = {};
  for (const outline of outlines) {
    const fields: Record<string, FieldDefinition> = {};
    const linked = linkedNames(outline, outlines, options);
    for (const property of outline.properties) {
      const { name, column, type, values, key, generated, unique, readOnly, precision, scale, references } =
        property;
      fields[name] = {
        ...{ column, key, generated, unique, readOnly, precision, scale },
        type: values ?? type,
        references: references && (() => classes[references.table]!),
        default: fromJsonValue({ name, type, rules: [] }, property.default),
        rules: rulesOfProperty(property, linked).map(([rule, limit]) =>
          rule === 'MaxLength' ? MaxLength(limit!) : { IsNotEmpty, IsOptional }[rule](),
        ),
      };
    }
    for (const { name, rows, foreignKey } of listsOf(outline, options))
      fields[name] = { list: () => classes[rows.table]!, foreignKey };
    classes[outline.table] = defineModel(outline.className, fields, { table: outline.table });
  }
  return classes;
}

/**
 * Makes a class for each table and view, with its types, lengths, nullability, defaults, keys and relations.
 * @example
 * const { customers: Customer } = await modelsFromDatabase(knex);
 */
export async function modelsFromDatabase(knex: Knex, options?: FromDatabaseOptions): Promise<Classes> {
  return classesOf(await readSchema(new Database(knex)), options);
}
