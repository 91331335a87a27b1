import { valueTypeOf } from '../model/values/value-types.js';
import { linkedNames, linksOf, listsOf, rulesOfProperty } from '../server/schema/models-from-database.js';
import type { LinkOutline } from '../server/schema/find-links.js';
import type { PropertyOutline, TableOutline } from '../server/schema/read-schema.js';

/** A link table is printed as a list of keys, and not as details too. */
const LISTS = { links: 'only' } as const;

/** A value as source code, with a string in single quotes. */
export function literal(value: unknown): string {
  return typeof value === 'string'
    ? `'${JSON.stringify(value).slice(1, -1).replace(/\\"/g, '"').replace(/'/g, "\\'")}'`
    : JSON.stringify(value);
}

function optionsOf(property: PropertyOutline): string[] {
  const {
    name,
    column,
    type,
    values,
    key,
    unique,
    readOnly,
    precision,
    scale,
    references,
    default: initial,
  } = property;
  // What the initial value or the key already says is left unsaid.
  const isPlain =
    (type === 'string' && typeof initial === 'string') ||
    (type === 'boolean' && typeof initial === 'boolean') ||
    (type === 'integer' && key);
  return [
    key && 'key: true',
    property.generated === false && 'generated: false',
    values ? `type: [${values.map(literal).join(', ')}]` : !isPlain && `type: '${type}'`,
    precision !== undefined && precision !== 19 && `precision: ${precision}`,
    scale !== undefined && `scale: ${scale}`,
    column !== name && `column: ${literal(column)}`,
    references && `references: () => ${references.className}`,
    property.referencedProperty && `referencedProperty: ${literal(property.referencedProperty)}`,
    unique && 'unique: true',
    readOnly && 'readOnly: true',
  ].filter((option) => typeof option === 'string' && option !== '') as string[];
}

function initialSource({ type, default: initial }: PropertyOutline): string {
  if (initial === null) return 'null';
  const { holds } = valueTypeOf({ type });
  if (holds === 'bigint') return `${initial}n`;
  return holds === 'Date' ? `new Date(${literal(initial)})` : literal(initial);
}

function declarationOf(property: PropertyOutline): string {
  const { name, values, nullable, default: initial } = property;
  const base = values?.map(literal).join(' | ') ?? valueTypeOf(property).holds;
  const full = (nullable || initial === null) && base !== 'unknown' ? `${base} | null` : base;
  return initial === undefined ? `${name}?: ${full};` : `${name}: ${full} = ${initialSource(property)};`;
}

/** Decorators stand in front of a short property, and above a long one. */
export function member(decorators: string[], declaration: string): string {
  const line = `  ${[...decorators, declaration].join(' ')}`;
  return line.length <= 100
    ? line
    : `\n${[...decorators, declaration].map((part) => `  ${part}`).join('\n')}\n`;
}

function linkMember({ name, rows, from, to }: LinkOutline): string {
  const options = [
    `list: '${to.type}'`,
    `references: () => ${to.references!.className}`,
    ...(to.referencedProperty ? [`referencedProperty: ${literal(to.referencedProperty)}`] : []),
    `through: { table: ${literal(rows.table)}, from: ${literal(from.column)}, to: ${literal(to.column)} }`,
  ];
  const lines = options.map((option) => `    ${option},\n`).join('');
  return member([`@bindable({\n${lines}  })`], `${name}: ${valueTypeOf(to).holds}[] = [];`);
}

function commentOf({ isView, properties }: TableOutline): string {
  if (isView) return '/** A view. */\n';
  if (properties.some(({ key }) => key)) return '';
  return '/** The table has no primary key, so its rows can only be read. */\n';
}

/** A TypeScript module with a decorated class for each table. */
export function modelSource(outlines: TableOutline[]): string {
  const usedRules = new Set<string>();
  const classes = outlines.map((outline) => {
    const linked = linkedNames(outline, outlines, LISTS);
    const members = outline.properties.map((property) => {
      const options = optionsOf(property);
      const rules = rulesOfProperty(property, linked).map(({ name, limit }) => {
        usedRules.add(name);
        return `@${name}(${limit ?? ''})`;
      });
      return member(
        [`@bindable(${options.length ? `{ ${options.join(', ')} }` : ''})`, ...rules],
        declarationOf(property),
      );
    });
    for (const { name, rows, foreignKey } of listsOf(outline, LISTS)) {
      const keySource =
        foreignKey.length > 1 ? `[${foreignKey.map(literal).join(', ')}]` : literal(foreignKey[0]);
      members.push(
        member(
          [`@bindable({ list: () => ${rows.className}, foreignKey: ${keySource} })`],
          `${name}: ${rows.className}[] = [];`,
        ),
      );
    }
    members.push(...linksOf(outline, LISTS).map(linkMember));
    const body = members
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .replace(/^\n|\n$/g, '');
    const schema = outline.schema ? `, dbSchema: ${literal(outline.schema)}` : '';
    return `${commentOf(outline)}@model({ table: ${literal(outline.table)}${schema} })\nexport class ${outline.className} {\n${body}\n}\n`;
  });
  const imports = [
    ...(usedRules.size ? [`import { ${[...usedRules].sort().join(', ')} } from 'class-validator';`] : []),
    "import { bindable, model } from 'formbinding';",
  ];
  return [`${imports.join('\n')}\n`, ...classes].join('\n');
}
