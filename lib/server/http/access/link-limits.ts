import { fieldAt } from '../../../model/declare/describe.js';
import type { Field, Model } from '../../../model/field.js';
import { isWithin } from '../../../model/paths.js';
import { isDetail } from '../../../store/keys.js';
import { linkTableOf } from '../../repository/mapping/link-table.js';
import { pathsInWhere, type Action, type Grant } from './grant.js';

// A link table may have a class of its own too, as it has from `modelsFromDatabase`. A list of links must be no way
// round the limits on that class. It cannot follow them row by row, so it is hidden or locked whole.

/** What `authorize` says of the other models. */
export interface OtherGrants {
  known: Model[];
  /** Undefined for a refusal. */
  grantFor(model: Model, action: Action): Promise<Grant | undefined>;
}

function isLimited(rows: Model, grant: Grant | undefined, limit: 'hide' | 'lock'): boolean {
  const paths = [...pathsInWhere(grant?.where), ...(grant?.[limit] ?? [])];
  return !grant || paths.some((path) => fieldAt(rows, path.split('.')));
}

async function limitOf(owner: Model, list: Field, own: Grant, { known, grantFor }: OtherGrants) {
  const { name, schema } = linkTableOf(owner, list);
  const isTwin = ({ table, dbSchema }: Model) => table === name && dbSchema === schema;
  const details = owner.fields.filter((field) => isDetail(field) && isTwin(field.model!));
  const namesDetails = (paths: string[] = []) =>
    paths.some((path) => details.some((field) => isWithin(path, field.name)));
  if (namesDetails(own.hide)) return 'hide';
  let isLocked = namesDetails(own.lock);
  for (const rows of known.filter(isTwin)) {
    if (isLimited(rows, await grantFor(rows, 'read'), 'hide')) return 'hide';
    for (const action of ['create', 'delete'] as const)
      isLocked ||= isLimited(rows, await grantFor(rows, action), 'lock');
  }
  return isLocked ? 'lock' : undefined;
}

/** A model's grant, with those of its lists of links hidden or locked whose rows are limited in another form. */
export async function withLinkLimits(owner: Model, own: Grant, others: OtherGrants): Promise<Grant> {
  const grant = { ...own };
  for (const list of owner.fields.filter(({ through }) => through)) {
    const limit = await limitOf(owner, list, own, others);
    if (limit) grant[limit] = [...(grant[limit] ?? []), list.name];
  }
  return grant;
}
