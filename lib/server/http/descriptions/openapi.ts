import type { Access } from '../access/access.js';
import { describeAll } from './describe-model.js';
import { ATTACHMENT, ref, schemasOf, type Schema } from './json-schemas.js';

const content = (schema: Schema, type = 'application/json') => ({ content: { [type]: { schema } } });
const parameter = (name: string, description: string, type = 'string') => ({
  name,
  in: 'query',
  description,
  schema: { type },
});

const TEXT = { type: 'string' };
const PROBLEM = {
  type: 'object',
  properties: {
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    issues: {
      type: 'array',
      items: { type: 'object', properties: { path: TEXT, code: TEXT, message: TEXT } },
    },
    paths: { type: 'array', items: TEXT },
    stored: { type: 'object' },
  },
};
const SEARCH = parameter('search', 'Words that must each appear in some text.');
const FILTERS = [
  parameter(
    'where',
    'Conditions by path, as JSON, with $or, $and, some and has. A path may cross a reference.',
  ),
  SEARCH,
  parameter('searchIn', 'The paths of the texts and numbers to search, as a JSON list.'),
];
const TOTALS = { ...parameter('totals', 'sum, min, max or avg by path, as JSON.'), required: true };
const PAGE = [
  parameter('orderBy', 'Directions by path, as JSON.'),
  parameter('limit', 'How many.', 'integer'),
  parameter('offset', 'How many to skip.', 'integer'),
  parameter('details', 'False leaves the lists of details empty.', 'boolean'),
];
const ONCE = {
  name: 'Idempotency-Key',
  in: 'header',
  description: 'Makes a repeat of this request harmless.',
  schema: TEXT,
};
const KEY = {
  name: 'key',
  in: 'path',
  required: true,
  description: 'The parts of a composite key are joined by commas.',
  schema: TEXT,
};
const CHANGES = {
  type: 'object',
  description: 'The changed fields. With their old values in $was, a clash is a 409.',
  properties: { $was: { type: 'object' } },
};

function responses(status: number, description: string, schema?: Schema): Schema {
  return {
    [status]: { description, ...(schema && content(schema)) },
    default: { description: 'A refusal.', ...content(ref('Problem'), 'application/problem+json') },
  };
}

/** One table's routes. `written` and `stored` are the schemas of a record that is sent, and of one in a reply. */
function pathsOf(table: string, written: Schema, stored: Schema): Record<string, Schema> {
  const base = `/${encodeURIComponent(table)}`;
  const saved = { type: 'array', items: { anyOf: [stored, { type: 'null' }] } };
  return {
    [base]: {
      get: {
        summary: 'Find records',
        parameters: [...FILTERS, ...PAGE],
        responses: responses(200, 'A page of records.', { type: 'array', items: stored }),
      },
      post: {
        summary: 'Add a record',
        description: 'A list of records is saved in one transaction, and an item with $key is an update.',
        parameters: [ONCE],
        requestBody: content(written),
        responses: {
          ...responses(200, 'The stored records of a list.', saved),
          ...responses(201, 'The stored record.', stored),
        },
      },
    },
    [`${base}/$count`]: {
      get: {
        summary: 'Count records',
        parameters: FILTERS,
        responses: responses(200, 'How many there are.', { type: 'integer' }),
      },
    },
    [`${base}/$totals`]: {
      get: {
        summary: 'Total records',
        parameters: [TOTALS, ...FILTERS],
        responses: responses(200, 'The totals by path. Decimals are exact, as text.', { type: 'object' }),
      },
    },
    [`${base}/$model`]: {
      get: {
        summary: 'Describe the model',
        responses: responses(200, 'Fields, types, labels and rules.', { type: 'object' }),
      },
    },
    [`${base}/$lookup`]: {
      get: {
        summary: "List a field's choices",
        parameters: [
          { ...parameter('path', 'The field.'), required: true },
          SEARCH,
          parameter('values', 'A JSON list: only the choices with these values.'),
        ],
        responses: responses(200, 'The choices.', { type: 'object' }),
      },
    },
    [`${base}/{key}`]: {
      parameters: [KEY],
      get: { summary: 'Get a record', responses: responses(200, 'The record.', stored) },
      patch: {
        summary: 'Change a record',
        parameters: [ONCE],
        requestBody: content(CHANGES),
        responses: responses(200, 'The stored record.', stored),
      },
      delete: { summary: 'Delete a record', responses: responses(204, 'It is gone.') },
    },
  };
}

function filePathOf(table: string): Record<string, Schema> {
  const path = { ...parameter('path', 'The attachment field, such as lines[2].photo.'), required: true };
  const bytes = content({}, 'application/octet-stream');
  const key = parameter('key', "The record's key, repeated for each part of it.");
  return {
    [`/${encodeURIComponent(table)}/$file`]: {
      get: {
        summary: 'Download an attachment',
        parameters: [{ ...key, required: true }, path, parameter('id', 'The file, at whichever index.')],
        responses: { ...responses(200, ''), 200: { description: 'Its bytes.', ...bytes } },
      },
      post: {
        summary: 'Upload a file, for a write to name',
        parameters: [
          path,
          parameter('name', 'Its name.'),
          parameter('type', 'Its media type.'),
          parameter('size', 'In bytes.', 'integer'),
          ONCE,
        ],
        requestBody: bytes,
        responses: responses(201, 'The value for the field.', ATTACHMENT),
      },
    },
  };
}

/** An OpenAPI 3.1 document for what a request may see of some models. */
export function openApiDocument(basePath: string, roots: Access[]): Schema {
  const schemas: Record<string, Schema> = { Problem: PROBLEM };
  const paths: Record<string, Schema> = {};
  for (const root of roots) {
    const described = describeAll(root);
    const { named, written, stored } = schemasOf(described);
    Object.assign(schemas, named);
    Object.assign(paths, pathsOf(described[0]!.description.table!, written, stored));
    const hasFiles = described.some(({ fields }) => fields.some(({ field }) => field.type === 'attachment'));
    if (hasFiles) Object.assign(paths, filePathOf(described[0]!.description.table!));
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Records', version: '1' },
    servers: [{ url: basePath || '/' }],
    paths,
    components: { schemas },
  };
}
