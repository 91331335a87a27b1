import { linkedNames, listsOf, rulesOfProperty } from '../server/schema/models-from-database.js';
import type { PropertyOutline, TableOutline } from '../server/schema/read-schema.js';

const TS_TYPES: Record<string, string> = {
  integer: 'number',
  number: 'number',
  bigint: 'bigint',
  boolean: 'boolean',
  datetime: 'Date',
  json: 'unknown',
};

function literal(value: unknown): string {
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
    unique && 'unique: true',
    readOnly && 'readOnly: true',
  ].filter((option) => typeof option === 'string');
}

function declarationOf({ name, type, values, nullable, default: initial }: PropertyOutline): string {
  const base = values?.map(literal).join(' | ') ?? TS_TYPES[type] ?? 'string';
  const full = (nullable || initial === null) && base !== 'unknown' ? `${base} | null` : base;
  if (initial === undefined) return `${name}?: ${full};`;
  const value =
    initial === null
      ? 'null'
      : type === 'bigint'
        ? `${initial}n`
        : type === 'datetime'
          ? `new Date(${literal(initial)})`
          : literal(initial);
  return `${name}: ${full} = ${value};`;
}

/** Decorators stand in front of a short property, and above a long one. */
function member(decorators: string[], declaration: string): string {
  const line = `  ${[...decorators, declaration].join(' ')}`;
  return line.length <= 100
    ? line
    : `\n${[...decorators, declaration].map((part) => `  ${part}`).join('\n')}\n`;
}

/** A TypeScript module with a decorated class for each table. */
export function modelSource(outlines: TableOutline[]): string {
  const used = new Set<string>();
  const classes = outlines.map((outline) => {
    const linked = linkedNames(outline, outlines, {});
    const members = outline.properties.map((property) => {
      const options = optionsOf(property);
      const rules = rulesOfProperty(property, linked).map(
        ([name, limit]) => (used.add(name), `@${name}(${limit ?? ''})`),
      );
      return member(
        [`@bindable(${options.length ? `{ ${options.join(', ')} }` : ''})`, ...rules],
        declarationOf(property),
      );
    });
    for (const { name, rows, foreignKey } of listsOf(outline, {})) {
      const holder =
        foreignKey.length > 1 ? `[${foreignKey.map(literal).join(', ')}]` : literal(foreignKey[0]);
      members.push(
        member(
          [`@bindable({ list: () => ${rows.className}, foreignKey: ${holder} })`],
          `${name}: ${rows.className}[] = [];`,
        ),
      );
    }
    const note = outline.isView
      ? '/** A view. */\n'
      : outline.properties.some(({ key }) => key)
        ? ''
        : '/** The table has no primary key, so its rows can only be read. */\n';
    const body = members
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .replace(/^\n|\n$/g, '');
    return `${note}@model({ table: ${literal(outline.table)} })\nexport class ${outline.className} {\n${body}\n}\n`;
  });
  const imports = [
    ...(used.size ? [`import { ${[...used].sort().join(', ')} } from 'class-validator';`] : []),
    "import { bindable, model } from 'formbinding';",
  ];
  return [`${imports.join('\n')}\n`, ...classes].join('\n');
}
