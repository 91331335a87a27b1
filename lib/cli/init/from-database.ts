import { humanize } from '../../model/convention/labels.js';
import type { TableOutline } from '../../server/schema/read-schema.js';
import { literal, modelSource } from '../model-source.js';
import { outlinesOf } from '../models.js';
import type { SchemaFlags } from '../schema-choice.js';
import { templateFiles, type Files } from './templates.js';

function tableEntry({ fullName, className, properties }: TableOutline): string {
  const members = [
    `name: ${literal(fullName)}`,
    `label: ${literal(humanize(fullName))}`,
    `Model: models.${className}`,
    ...(properties.some(({ key }) => key) ? [] : ['isReadOnly: true']),
  ];
  return `  { ${members.join(', ')} },`;
}

function tablesSource(outlines: TableOutline[]): string {
  return `import type { ModelClass } from 'formbinding';
import * as models from './models.js';

/** What the server serves and the page lists. A view, or a table with no key, can only be read. */
export const tables: { name: string; label: string; Model: ModelClass; isReadOnly?: boolean }[] = [
${outlines.map(tableEntry).join('\n')}
];
`;
}

/** An application with a class, a grid and a form for each table of a database. */
export async function databaseFiles(db: string, flags: SchemaFlags): Promise<Files> {
  const outlines = await outlinesOf(db, flags);
  return {
    ...templateFiles('database'),
    'src/models.ts': modelSource(outlines),
    'src/tables.ts': tablesSource(outlines.filter(({ isAskedFor }) => isAskedFor)),
  };
}
