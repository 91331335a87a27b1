import type { TypeName } from '../../model/field.js';
import type { FieldDescription, ModelDescription } from '../../store/description.js';

type Schema = Record<string, unknown>;

const TYPES: Record<TypeName, Schema> = {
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
  json: {},
  file: {},
};
const KEYWORDS: Record<string, string> = {
  minLength: 'minLength',
  maxLength: 'maxLength',
  min: 'minimum',
  max: 'maximum',
  matches: 'pattern',
};

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const content = (schema: Schema, type = 'application/json') => ({ content: { [type]: { schema } } });
const isRequired = ({ rules = [] }: FieldDescription) =>
  rules.some(({ name }) => name === 'isNotEmpty') && !rules.some(({ name }) => name === 'isOptional');
const parameter = (name: string, description: string, type = 'string') => ({
  name,
  in: 'query',
  description,
  schema: { type },
});

function fieldSchema(field: FieldDescription, nameOf: (model: number) => string): Schema {
  const item: Schema = field.model === undefined ? { ...TYPES[field.type!] } : ref(nameOf(field.model));
  if (field.list) return { type: 'array', items: item };
  if (field.model !== undefined) return { anyOf: [item, { type: 'null' }] };
  for (const { name = '', constraints = [] } of field.rules ?? []) {
    if (KEYWORDS[name]) item[KEYWORDS[name]] = constraints[0];
    if (name === 'isEmail') item.format = 'email';
  }
  const blank = isRequired(field) ? [] : [null];
  if (item.type && blank.length) item.type = [item.type, 'null'];
  return {
    ...item,
    enum: field.values && [...field.values.map(({ value }) => value), ...blank],
    title: field.label,
    readOnly: field.readOnly,
    default: field.default ?? undefined,
  };
}

function pathsOf(table: string, name: string): [string, Schema][] {
  const responses = (status: number, description: string, schema?: Schema) => ({
    responses: {
      [status]: { description, ...(schema && content(schema)) },
      default: { description: 'A refusal.', ...content(ref('Problem'), 'application/problem+json') },
    },
  });
  const filters = [
    parameter('where', 'Conditions by path, as JSON.'),
    parameter('search', 'Words that must each appear in some text.'),
  ];
  const once = {
    name: 'Idempotency-Key',
    in: 'header',
    description: 'Makes a repeat of this request harmless.',
    schema: { type: 'string' },
  };
  const page = [
    parameter('orderBy', 'Directions by path, as JSON.'),
    parameter('limit', 'How many.', 'integer'),
    parameter('offset', 'How many to skip.', 'integer'),
  ];
  const changes = {
    type: 'object',
    description: 'The changed fields. With their old values in $was, a clash is a 409.',
    properties: { $was: { type: 'object' } },
  };
  const base = `/${encodeURIComponent(table)}`;
  return [
    [
      base,
      {
        get: {
          summary: 'Find records',
          parameters: [...filters, ...page],
          ...responses(200, 'A page of records.', { type: 'array', items: ref(name) }),
        },
        post: {
          summary: 'Add a record',
          parameters: [once],
          requestBody: content(ref(name)),
          ...responses(201, 'The stored record.', ref(name)),
        },
      },
    ],
    [
      `${base}/$count`,
      {
        get: {
          summary: 'Count records',
          parameters: filters,
          ...responses(200, 'How many there are.', { type: 'integer' }),
        },
      },
    ],
    [
      `${base}/$model`,
      {
        get: {
          summary: 'Describe the model',
          ...responses(200, 'Fields, types, labels and rules.', { type: 'object' }),
        },
      },
    ],
    [
      `${base}/$lookup`,
      {
        get: {
          summary: "List a field's choices",
          parameters: [{ ...parameter('path', 'The field.'), required: true }, filters[1]],
          ...responses(200, 'The choices.', { type: 'object' }),
        },
      },
    ],
    [
      `${base}/{key}`,
      {
        parameters: [
          {
            name: 'key',
            in: 'path',
            required: true,
            description: 'The parts of a composite key are joined by commas.',
            schema: { type: 'string' },
          },
        ],
        get: { summary: 'Get a record', ...responses(200, 'The record.', ref(name)) },
        patch: {
          summary: 'Change a record',
          parameters: [once],
          requestBody: content(changes),
          ...responses(200, 'The stored record.', ref(name)),
        },
        delete: { summary: 'Delete a record', ...responses(204, 'It is gone.') },
      },
    ],
  ];
}

/** An OpenAPI 3.1 document for some described models. */
export function openApiDocument(basePath: string, descriptions: ModelDescription[]): Schema {
  const text = { type: 'string' };
  const issue = { type: 'object', properties: { path: text, code: text, message: text } };
  const schemas: Record<string, Schema> = {
    Problem: {
      type: 'object',
      properties: {
        title: text,
        status: { type: 'integer' },
        detail: text,
        issues: { type: 'array', items: issue },
        paths: { type: 'array', items: text },
        stored: { type: 'object' },
      },
    },
  };
  const paths = descriptions.flatMap((root) => {
    const all = [root, ...(root.models ?? [])];
    // Class names do not survive minifying, and need not differ, so schemas are named for their table.
    const nameOf = (at: number) =>
      `${root.table}${at ? `.${all[at]!.name}${at}` : ''}`.replace(
        /[^\w.-]/g,
        (letter) => `_${letter.charCodeAt(0)}`,
      );
    all.forEach(({ name, fields }, at) => {
      const entries = Object.entries(fields);
      const properties = Object.fromEntries(entries.map(([key, field]) => [key, fieldSchema(field, nameOf)]));
      schemas[nameOf(at)] = {
        type: 'object',
        title: name,
        properties,
        required: entries.filter(([, field]) => isRequired(field)).map(([key]) => key),
      };
    });
    return pathsOf(root.table!, nameOf(0));
  });
  return {
    openapi: '3.1.0',
    info: { title: 'Records', version: '1' },
    servers: [{ url: basePath || '/' }],
    paths: Object.fromEntries(paths),
    components: { schemas },
  };
}
