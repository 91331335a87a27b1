import { fieldAt } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { joinPath, withoutIndexes } from '../../model/paths.js';
import { UNKNOWN_TYPE, type Attachment } from '../../model/values/attachments.js';
import { say } from '../../validation/messages.js';
import { StoreError } from '../errors.js';
import type { Plain } from '../snapshot.js';
import { filesIn, type PlacedFile } from './placed-files.js';

/** The types that a browser would run, or take for a page, a script or a style sheet. */
const ACTIVE_TYPE = /html|[/+-]xml$|xsl|script|css|wasm|flash|^multipart\/|^message\/|unknown|\*/;
const PLAIN_TYPE = /^([\w.+-]+\/[\w.+-]+)(; ?charset=[\w-]+)?$/;

/** The type that a file is handed out as. A Blob's URL has the site's origin, so that goes for a Blob too. */
export function safeTypeOf({ type }: Attachment): string {
  const essence = PLAIN_TYPE.exec(type)?.[1]?.toLowerCase();
  return essence && !ACTIVE_TYPE.test(essence) ? type : UNKNOWN_TYPE;
}

export function noSuchFile(): never {
  throw new StoreError(404, say('noFile', 'There is no such file.'));
}

/** The attachment at a path of a record. With `id`, it is the one that has this id in that field, at any index. */
export function findFile(model: Model, record: Plain | undefined, path: string, id?: string): Attachment {
  const bare = withoutIndexes(path);
  if (fieldAt(model, bare.split('.'))?.type !== 'attachment')
    throw new StoreError(404, `${model.Class.name} has no attachment at "${path}".`);
  const isMeant = ({ file, path: own, index }: PlacedFile) => {
    if (id) return file.id === id && withoutIndexes(own) === bare;
    return path === (index === undefined ? own : joinPath(own, index));
  };
  return filesIn(model, record).find(isMeant)?.file ?? noSuchFile();
}
