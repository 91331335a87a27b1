import { ATTACHMENT, type Schema } from '../descriptions/json-schemas.js';
import {
  content,
  FILTERS,
  ONCE,
  parameter,
  required,
  responses,
  SEARCH,
  TEXT,
} from '../descriptions/operations.js';
import { download, upload } from './file-routes.js';
import { bringBack, deleted, history } from './history-routes.js';
import { count, description, find, get, lookup, totals } from './read-routes.js';
import type { Route, Subject } from './route.js';
import { patch, post, remove } from './write-routes.js';

export const KEY_PATH = '{key}';

const OFFSET = parameter('offset', 'How many to skip.', 'integer');
const PAGE = [
  parameter('orderBy', 'Directions by path, as JSON.'),
  parameter('limit', 'How many.', 'integer'),
  OFFSET,
  parameter('details', 'False leaves the lists of details empty.', 'boolean'),
];
const CHANGES = {
  type: 'object',
  description: 'The changed fields. With their old values in $was, a clash is a 409.',
  properties: { $was: { type: 'object' } },
};
const FILE_PATH = required(parameter('path', 'The attachment field, such as lines[2].photo.'));
const BYTES = content({}, 'application/octet-stream');
const KEY_LIST = required(parameter('key', "The parts of the record's key, as a JSON list."));

const listOf = (items: Schema) => ({ type: 'array', items });

function versionsOf({ stored }: Subject): Schema {
  const user = { type: ['string', 'null'] };
  const action = { enum: ['create', 'update', 'delete'] };
  return listOf({ type: 'object', properties: { at: TEXT, user, action, before: stored, after: stored } });
}

function ifFiles({ fields }: Subject, operation: Schema): Schema | undefined {
  return fields.some(({ type }) => type === 'attachment') ? operation : undefined;
}

function ifHistory({ model }: Subject, operation: Schema): Schema | undefined {
  return model.history ? operation : undefined;
}

/** To add a route, give it an entry here. A key's own `$` is always percent-encoded, so it cannot be mistaken. */
export const ALL_ROUTES: Route[] = [
  {
    method: 'GET',
    path: '',
    answer: find,
    describe: ({ stored }) => ({
      summary: 'Find records',
      parameters: [...FILTERS, ...PAGE],
      responses: responses(200, 'A page of records.', listOf(stored)),
    }),
  },
  {
    method: 'POST',
    path: '',
    answer: post,
    describe: ({ written, stored }) => ({
      summary: 'Add a record',
      description: 'A list of records is saved in one transaction, and an item with $key is an update.',
      parameters: [ONCE],
      requestBody: content(written),
      responses: {
        ...responses(200, 'The stored records of a list.', listOf({ anyOf: [stored, { type: 'null' }] })),
        ...responses(201, 'The stored record.', stored),
      },
    }),
  },
  {
    method: 'GET',
    path: KEY_PATH,
    answer: get,
    describe: ({ stored }) => ({ summary: 'Get a record', responses: responses(200, 'The record.', stored) }),
  },
  {
    method: 'PATCH',
    path: KEY_PATH,
    answer: patch,
    describe: ({ stored }) => ({
      summary: 'Change a record',
      parameters: [ONCE],
      requestBody: content(CHANGES),
      responses: responses(200, 'The stored record.', stored),
    }),
  },
  {
    method: 'DELETE',
    path: KEY_PATH,
    answer: remove,
    describe: () => ({ summary: 'Delete a record', responses: responses(204, 'It is gone.') }),
  },
  {
    method: 'GET',
    path: '$count',
    answer: count,
    describe: () => ({
      summary: 'Count records',
      parameters: FILTERS,
      responses: responses(200, 'How many there are.', { type: 'integer' }),
    }),
  },
  {
    method: 'GET',
    path: '$totals',
    answer: totals,
    describe: () => ({
      summary: 'Total records',
      parameters: [required(parameter('totals', 'sum, min, max or avg by path, as JSON.')), ...FILTERS],
      responses: responses(200, 'The totals by path. Decimals are exact, as text.', { type: 'object' }),
    }),
  },
  {
    method: 'GET',
    path: '$model',
    answer: description,
    describe: () => ({
      summary: 'Describe the model',
      responses: responses(200, 'Fields, types, labels and rules.', { type: 'object' }),
    }),
  },
  {
    method: 'GET',
    path: '$lookup',
    answer: lookup,
    describe: () => ({
      summary: "List a field's choices",
      parameters: [
        required(parameter('path', 'The field.')),
        SEARCH,
        parameter('values', 'A JSON list: only the choices with these values.'),
      ],
      responses: responses(200, 'The choices.', { type: 'object' }),
    }),
  },
  {
    method: 'GET',
    path: '$file',
    answer: download,
    describe: (subject) =>
      ifFiles(subject, {
        summary: 'Download an attachment',
        parameters: [
          required(parameter('key', "The record's key, repeated for each part of it.")),
          FILE_PATH,
          parameter('id', 'The file, at whichever index.'),
        ],
        responses: { ...responses(200, ''), 200: { description: 'Its bytes.', ...BYTES } },
      }),
  },
  {
    method: 'POST',
    path: '$file',
    answer: upload,
    describe: (subject) =>
      ifFiles(subject, {
        summary: 'Upload a file, for a write to name',
        parameters: [
          FILE_PATH,
          parameter('name', 'Its name.'),
          parameter('type', 'Its media type.'),
          parameter('size', 'In bytes.', 'integer'),
          ONCE,
        ],
        requestBody: BYTES,
        responses: responses(201, 'The value for the field.', ATTACHMENT),
      }),
  },
  {
    method: 'GET',
    path: '$history',
    answer: history,
    describe: (subject) =>
      ifHistory(subject, {
        summary: "List a record's versions",
        parameters: [KEY_LIST, OFFSET],
        responses: responses(200, 'A page of versions, oldest first.', versionsOf(subject)),
      }),
  },
  {
    method: 'GET',
    path: '$deleted',
    answer: deleted,
    describe: (subject) =>
      ifHistory(subject, {
        summary: 'List deleted records',
        parameters: [OFFSET],
        responses: responses(200, 'A page of deletes, newest first.', versionsOf(subject)),
      }),
  },
  {
    method: 'POST',
    path: '$undelete',
    answer: bringBack,
    describe: (subject) =>
      ifHistory(subject, {
        summary: 'Bring a deleted record back',
        parameters: [KEY_LIST],
        responses: responses(200, 'The stored record.', subject.stored),
      }),
  },
];

/** A path's functions, by HTTP method. */
export type Methods = Record<string, Route['answer']>;

function methodsAt(path: string): Methods {
  const routes = ALL_ROUTES.filter((route) => route.path === path);
  return Object.fromEntries(routes.map(({ method, answer }) => [method, answer]));
}

/** By what follows the table's name. */
export const ROUTES = new Map(
  ALL_ROUTES.filter(({ path }) => path !== KEY_PATH).map(({ path }) => [path, methodsAt(path)]),
);

/** Anything else that follows the table's name is a key. */
export const BY_KEY = methodsAt(KEY_PATH);
