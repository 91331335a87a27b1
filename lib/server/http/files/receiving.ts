import type { Field } from '../../../model/field.js';
import { withoutIndexes } from '../../../model/paths.js';
import { ValidationError } from '../../../store/errors.js';
import { TableFiles } from '../../files/table-files.js';
import { tableOf } from '../../repository/mapping/table-cache.js';
import type { Action } from '../access/grant.js';
import { partsOf } from '../body-parts.js';
import { forbid, Problem } from '../problem.js';
import type { Call } from '../routes/call.js';

export async function filesOf({ database, model, options }: Call): Promise<TableFiles> {
  return new TableFiles(database, await tableOf(database, model), options.files);
}

export const uploaderOf = ({ user }: Call) => user && `${user.id}`;

/** The attachment field at a path, with the limit on its size. Throws unless one of some actions may write it. */
export async function writableField(call: Call, path: string, actions: Action[]): Promise<Field> {
  const { gate, model, limits } = call;
  for (const action of actions) {
    const access = await gate.survey(model, ['read', action]);
    const fields = access.along(path);
    const field = fields.at(-1)?.field;
    const isWhole = fields.map((each) => each.field.name).join('.') === withoutIndexes(path);
    const mayWrite = access.permits[action] && fields.every(({ isWritable }) => isWritable);
    if (isWhole && mayWrite && field?.type === 'attachment')
      return { ...field, maxBytes: field.maxBytes ?? limits.fileSize };
  }
  return forbid(`attach a file at "${path}"`);
}

/** While a call's body arrives, the time limit holds for each pause and not for the whole. */
export function bodyOf({ request, database }: Call): AsyncIterable<Uint8Array> {
  return partsOf(request, () => database.renewDeadline());
}

/** Answers a file that is refused as a record that is not valid is answered. */
export async function refusingFiles<T>(job: () => Promise<T>): Promise<T> {
  try {
    return await job();
  } catch (error) {
    throw error instanceof ValidationError
      ? new Problem(422, error.message, { issues: error.issues })
      : error;
  }
}
