import { defineModel } from '../../model/declare/decorators.js';
import { describe } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { hasAttachments } from '../../store/files/placed-files.js';
import { tableSpecs, type TableSpec } from '../schema/table-specs.js';

export const FILES_TABLE = 'formbinding_files';
export const CHUNKS_TABLE = 'formbinding_file_chunks';

const FileRow = defineModel(
  'FileRow',
  {
    id: { type: 'string', key: true },
    name: { type: 'text' },
    type: { type: 'string' },
    size: { type: 'bigint' },
    storage: { type: 'string' },
    state: { type: 'string' },
    since: { type: 'bigint', index: true },
    owner_table: { type: 'string' },
    owner_key: { type: 'text' },
    path: { type: 'text' },
    uploader: { type: 'text' },
    request: { type: 'string', index: true },
  },
  { table: FILES_TABLE },
);

const ChunkRow = defineModel(
  'ChunkRow',
  { file_id: { type: 'string', key: true }, part: { type: 'integer', key: true }, bytes: { type: 'text' } },
  { table: CHUNKS_TABLE },
);

/** The tables that keep the files of some models. None, if those have no attachments. */
export function fileTableSpecs(models: Model[]): TableSpec[] {
  if (!models.some(hasAttachments)) return [];
  const specs = tableSpecs([FileRow, ChunkRow].map(describe));
  // No value type is of bytes.
  specs[1]!.columns.at(-1)!.holdsBytes = true;
  return specs;
}
