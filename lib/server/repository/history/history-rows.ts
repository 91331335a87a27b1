import { createHash } from 'node:crypto';
import type { Model } from '../../../model/field.js';
import { parseExactly, stringifyExactly } from '../../../model/values/exact-json.js';
import type { WriteAction } from '../../../store/changed-rows.js';
import { withoutSecrets } from '../../../store/history/secrets.js';
import type { Version } from '../../../store/history/versions.js';
import { keyText } from '../../../store/keys.js';
import { normalize } from '../../../store/normalize.js';
import { same, type Plain } from '../../../store/snapshot.js';
import { fullNameOf } from '../../dialects/sql.js';
import { tableNameOf } from '../mapping/columns.js';

// How a version is laid out in formbinding_history. This is a stored format: see docs/history.md.

export const tableTextOf = (model: Model) => fullNameOf(tableNameOf(model));

/** The columns that say which record a row is about. A key can be of any length, so its hash is what is indexed. */
export function subjectOf(model: Model, record: Plain) {
  const tableName = tableTextOf(model);
  const recordKey = keyText(model, record) ?? '';
  const subject = createHash('sha256').update(`${tableName}\0${recordKey}`).digest('hex');
  return { subject, tableName, recordKey };
}

/** The old values of the fields that differ, and the names of those that only one side has. */
function previousOf(before: Plain, after: Plain) {
  const differing = Object.entries(before).filter(
    ([name, value]) => !(name in after) || !same(value, after[name]),
  );
  return {
    values: Object.fromEntries(differing),
    absent: Object.keys(after).filter((name) => !(name in before)),
  };
}

export function rowFor(model: Model, { at, user, action, before, after }: Version): Plain {
  const state = (after ?? before)!;
  return {
    ...subjectOf(model, state),
    at,
    user,
    action,
    state: stringifyExactly(state),
    previous: before && after ? stringifyExactly(previousOf(before, after)) : null,
  };
}

/** The class may have changed since the row was written, so its snapshots are held to the class as it is now. */
export function versionIn(model: Model, row: Plain): Version {
  const fit = (plain: Plain) => withoutSecrets(model, normalize(model, plain, []));
  const action = row.action as WriteAction;
  const state = parseExactly(`${row.state}`) as Plain;
  const version = { at: `${row.at}`, user: row.user as string | null, action };
  if (action === 'create') return { ...version, after: fit(state) };
  if (action === 'delete') return { ...version, before: fit(state) };
  const { values, absent } = parseExactly(`${row.previous}`) as ReturnType<typeof previousOf>;
  const before = { ...state, ...values };
  for (const name of absent) delete before[name];
  return { ...version, before: fit(before), after: fit(state) };
}
