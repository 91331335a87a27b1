import type { Access } from '../access/access.js';
import { ALL_ROUTES, KEY_PATH } from '../routes/routes.js';
import type { Subject } from '../routes/route.js';
import { describeAll } from './describe-model.js';
import { schemasOf, type Schema } from './json-schemas.js';
import { TEXT } from './operations.js';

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
const KEY = {
  name: 'key',
  in: 'path',
  required: true,
  description: 'The parts of a composite key are joined by commas.',
  schema: TEXT,
};

/** One table's paths, as its routes describe themselves. */
function pathsOf(table: string, subject: Subject): Record<string, Schema> {
  const paths: Record<string, Schema> = {};
  for (const { method, path, describe } of ALL_ROUTES) {
    const operation = describe(subject);
    if (!operation) continue;
    const address = `/${encodeURIComponent(table)}${path && `/${path}`}`;
    paths[address] ??= path === KEY_PATH ? { parameters: [KEY] } : {};
    paths[address][method.toLowerCase()] = operation;
  }
  return paths;
}

/** An OpenAPI 3.1 document for what a request may see of some models. */
export function openApiDocument(basePath: string, roots: Access[]): Schema {
  const schemas: Record<string, Schema> = { Problem: PROBLEM };
  const paths: Record<string, Schema> = {};
  for (const root of roots) {
    const described = describeAll(root);
    const { named, written, stored } = schemasOf(described);
    Object.assign(schemas, named);
    const fields = described.flatMap((each) => each.fields.map(({ field }) => field));
    const subject = { model: root.model, fields, written, stored };
    Object.assign(paths, pathsOf(described[0]!.description.table!, subject));
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Records', version: '1' },
    servers: [{ url: basePath || '/' }],
    paths,
    components: { schemas },
  };
}
