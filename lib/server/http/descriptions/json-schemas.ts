import type { Rule } from '../../../model/field.js';
import { storedTypeOf, type StoredType } from '../../../model/values/value-types.js';
import type { FieldDescription } from '../../../store/http/description.js';
import type { FieldAccess } from '../access/access.js';
import type { Described } from './describe-model.js';

// A model has two schemas. What is written must pass its rules. What is stored need not: an old row may be from before
// a rule, and of a record that may not be read only the key is sent.

export type Schema = Record<string, unknown>;

const TYPES: Record<StoredType | 'file', Schema> = {
  string: { type: 'string' },
  text: { type: 'string' },
  integer: { type: 'integer' },
  number: { type: 'number' },
  bigint: { type: 'string', pattern: '^-?\\d+$' },
  decimal: { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date' },
  time: { type: 'string', pattern: '^\\d\\d:\\d\\d' },
  datetime: { type: 'string', format: 'date-time' },
  localdatetime: { type: 'string', pattern: '^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d' },
  json: {},
  file: {},
};
export const ATTACHMENT: Schema = {
  type: 'object',
  properties: { id: TYPES.string, name: TYPES.string, type: TYPES.string, size: TYPES.integer },
  required: ['id', 'name', 'type', 'size'],
};
const KEYWORDS: Record<string, string> = {
  minLength: 'minLength',
  maxLength: 'maxLength',
  min: 'minimum',
  max: 'maximum',
};

export const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });

const typeOf = (field: FieldDescription) =>
  field.type === 'attachment' ? ATTACHMENT : TYPES[storedTypeOf(field)];
const hasRule = ({ rules = [] }: FieldDescription, name: string) => rules.some((rule) => rule.name === name);
const isRequired = (field: FieldDescription) => hasRule(field, 'isNotEmpty') && !hasRule(field, 'isOptional');

function orNull(schema: Schema): Schema {
  if (schema.$ref) return { anyOf: [schema, { type: 'null' }] };
  const members = schema.enum as unknown[] | undefined;
  return schema.type
    ? { ...schema, type: [schema.type, 'null'], enum: members && [...members, null] }
    : schema;
}

/** JSON Schema reads a pattern with the `u` flag, and has no others. One that would then mean something else is left out. */
function patternOf({ constraints: [source, flags = ''] = [] }: Rule): string | undefined {
  try {
    return /[imsvy]/.test(`${flags}`) ? undefined : RegExp(`${source}`, 'u').source;
  } catch {
    return undefined;
  }
}

function keywordsOf(field: FieldDescription): Schema {
  const keywords: Schema = {};
  for (const rule of field.rules ?? []) {
    const { name = '', constraints = [] } = rule;
    if (KEYWORDS[name]) keywords[KEYWORDS[name]] = constraints[0];
    if (name === 'isEmail') keywords.format = 'email';
    if (name === 'matches' && patternOf(rule)) keywords.pattern = patternOf(rule);
  }
  const refusesBlank = keywords.minLength || keywords.format || keywords.pattern;
  // An optional field may also be ''.
  return refusesBlank && hasRule(field, 'isOptional') ? { anyOf: [keywords, { const: '' }] } : keywords;
}

function writtenSchema(field: FieldDescription, each: FieldAccess, inner: Schema | undefined): Schema {
  const { isSent, transformIn, transformOut } = each;
  const notes = { title: field.label, readOnly: field.readOnly, writeOnly: !isSent || undefined };
  if (transformIn || transformOut) return notes;
  const item = inner ?? { ...typeOf(field), enum: field.values?.map(({ value }) => value) };
  const schema = field.list ? { type: 'array', items: item } : { ...item, ...(!inner && keywordsOf(field)) };
  return { ...(isRequired(field) ? schema : orNull(schema)), ...notes, default: field.default ?? undefined };
}

function storedSchema(
  field: FieldDescription,
  { transformOut }: FieldAccess,
  inner: Schema | undefined,
): Schema {
  const notes = { title: field.label, readOnly: field.readOnly };
  // A transform may make anything of a value.
  if (transformOut) return notes;
  const item = inner ?? typeOf(field);
  return { ...orNull(field.list ? { type: 'array', items: orNull(item) } : item), ...notes };
}

/** The schemas of a model and of those within it, by name, and references to its own two. */
export function schemasOf(all: Described[]): {
  named: Record<string, Schema>;
  written: Schema;
  stored: Schema;
} {
  const { table } = all[0]!.description;
  // Class names do not survive minifying, and need not differ, so schemas are named for their table.
  const nameOf = (at: number) => {
    const name = at ? `${table}.${all[at]!.description.name}${at}` : `${table}`;
    return name.replace(/[^\w.-]/g, (letter) => `_${letter.charCodeAt(0)}`);
  };
  const named: Record<string, Schema> = {};
  for (const [at, { description, fields }] of all.entries()) {
    const written = {
      type: 'object',
      title: description.name,
      properties: {} as Schema,
      required: [] as string[],
    };
    const stored = { type: 'object', title: description.name, properties: {} as Schema };
    for (const each of fields) {
      const field = description.fields[each.field.name]!;
      const inner = field.model === undefined ? undefined : nameOf(field.model);
      written.properties[each.name] = writtenSchema(field, each, inner ? ref(inner) : undefined);
      if (isRequired(field)) written.required.push(each.name);
      if (each.isSent)
        stored.properties[each.name] = storedSchema(field, each, inner ? ref(`${inner}.stored`) : undefined);
    }
    named[nameOf(at)] = written;
    named[`${nameOf(at)}.stored`] = stored;
  }
  return { named, written: ref(nameOf(0)), stored: ref(`${nameOf(0)}.stored`) };
}
