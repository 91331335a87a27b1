import { IsNotEmpty, IsOptional, MaxLength } from 'class-validator';
import type { Knex } from 'knex';
import { defineModel, type FieldDefinition } from '../../model/declare/decorators.js';
import type { ModelClass } from '../../model/field.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { Database } from '../connection/database.js';
import { readSchema, type PropertyOutline, type SchemaChoice, type TableOutline } from './read-schema.js';

type Classes = Record<string, ModelClass<Record<string, unknown>>>;

/** What `modelsFromDatabase` takes. */
export interface FromDatabaseOptions extends SchemaChoice {
  /**
   * Which tables become lists on the table that they refer to. A list is loaded, saved and deleted with its
   * master. Default `cascading`: those whose foreign key says ON DELETE CASCADE.
   */
  details?: 'cascading' | 'all' | 'none';
  /**
   * Whether a link table becomes a list of keys, with `through`, on one of the tables that it joins: `beside` any list
   * of its rows that `details` gives, or as the `only` one. Default `beside`, or `none` where `details` is.
   */
  links?: 'beside' | 'only' | 'none';
}

/** A class-validator rule, by its decorator's name. */
interface RuleOutline {
  name: 'IsNotEmpty' | 'IsOptional' | 'MaxLength';
  limit?: number;
}

export function rulesOfProperty(
  { required, maxLength, readOnly, nullable, default: initial, name }: PropertyOutline,
  linked: string[],
): RuleOutline[] {
  if (readOnly) return [];
  const limits: RuleOutline[] = maxLength ? [{ name: 'MaxLength', limit: maxLength }] : [];
  if (required && !linked.includes(name)) return [{ name: 'IsNotEmpty' }, ...limits];
  // In a field that starts as text, a blank control gives '' unless the field is optional.
  const startsAsText = typeof initial === 'string';
  const isOptional = startsAsText ? nullable : limits.length > 0;
  return isOptional ? [{ name: 'IsOptional' }, ...limits] : limits;
}

function isPlainLinkTable(table: TableOutline): boolean {
  const links = table.properties.flatMap(({ references }) => references?.links ?? []);
  return links.some(({ rows, hasData }) => rows === table && !hasData);
}

/** The lists of links that a table's class gets. */
export function linksOf(
  outline: TableOutline,
  { details, links }: FromDatabaseOptions,
): TableOutline['links'] {
  return (links ?? details) === 'none' ? [] : outline.links;
}

/** The lists of details that a table's class gets. */
export function listsOf(
  outline: TableOutline,
  { details = 'cascading', links }: FromDatabaseOptions,
): TableOutline['children'] {
  const lists = outline.children.filter(({ rows }) => links !== 'only' || !isPlainLinkTable(rows));
  return lists.filter(({ rows, isOwned }) =>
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
        references: references && (() => classes[references.fullName]!),
        referencedProperty: property.referencedProperty,
        default: fromJsonValue({ name, type, rules: [] }, property.default),
        rules: rulesOfProperty(property, linked).map(({ name: rule, limit }) =>
          rule === 'MaxLength' ? MaxLength(limit!) : { IsNotEmpty, IsOptional }[rule](),
        ),
      };
    }
    for (const { name, rows, foreignKey } of listsOf(outline, options))
      fields[name] = { list: () => classes[rows.fullName]!, foreignKey };
    for (const { name, rows, from, to } of linksOf(outline, options)) {
      fields[name] = {
        list: to.type,
        references: () => classes[to.references!.fullName]!,
        referencedProperty: to.referencedProperty,
        through: { table: rows.table, from: from.column, to: to.column },
      };
    }
    classes[outline.fullName] = defineModel(outline.className, fields, {
      table: outline.table,
      dbSchema: outline.schema,
    });
  }
  const askedFor = outlines.filter(({ isAskedFor }) => isAskedFor);
  return Object.fromEntries(askedFor.map(({ fullName }) => [fullName, classes[fullName]!]));
}

/**
 * Makes a class for each table and view, with its types, lengths, nullability, defaults, keys and relations.
 * @example
 * const { customers: Customer } = await modelsFromDatabase(knex);
 */
export async function modelsFromDatabase(knex: Knex, options?: FromDatabaseOptions): Promise<Classes> {
  return classesOf(await readSchema(new Database(knex), options), options);
}
