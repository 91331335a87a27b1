import { joinPath } from '../../../model/paths.js';
import type { WriteAction } from '../../../store/changed-rows.js';
import type { Permission, Permissions } from '../../../store/permissions.js';
import type { Condition, Test } from '../../../store/query.js';
import { same } from '../../../store/snapshot.js';
import type { Access, FieldAccess } from '../access/access.js';
import type { Call } from '../routes/call.js';

/** A field that is read-only for everybody is the class's own business. */
function isWithheld({ isWritable, field, inner }: FieldAccess): boolean {
  if (inner?.storage === 'row' && !inner.permits.update && !inner.permits.create) return true;
  return !isWritable && !field.readOnly;
}

/** What may be written is listed, and not what may not, which would name the hidden fields. */
function writablePaths(access: Access, parent = '', above: Access[] = []): string[] {
  return access.fields.flatMap((each) => {
    const { field, inner, isWritable } = each;
    const path = joinPath(parent, field.name);
    if (!isWritable || isWithheld(each)) return [];
    const isWhole = !inner?.some(isWithheld) || above.includes(inner);
    return isWhole ? path : writablePaths(inner!, path, [...above, access]);
  });
}

/** The conditions that a client can test, and that reading does not imply. */
function whereOf(access: Access, tests: Test[]): Permission['where'] {
  const isPlain = (test: Test): test is Condition => 'operator' in test;
  const implied = access.permits.read?.conditions.filter(isPlain) ?? [];
  const where: Record<string, object> = {};
  for (const { path, operator, value } of tests.filter(isPlain)) {
    const isImplied = implied.some(
      (other) => other.path === path && other.operator === operator && same(other.value, value),
    );
    if (!isImplied && !access.conceals(path)) where[path] = { ...where[path], [operator]: value };
  }
  return Object.keys(where).length ? where : undefined;
}

/** What a request's user may write, for a model's description. */
export async function describePermissions({
  gate,
  model,
}: Pick<Call, 'gate' | 'model'>): Promise<Permissions> {
  const permissionFor = async (action: WriteAction): Promise<Permission | false> => {
    const access = await gate.survey(model, ['read', action]);
    const permit = access.permits[action];
    if (!permit || !model.keys.length) return false;
    return {
      where: action === 'create' ? undefined : whereOf(access, permit.conditions),
      fields: action !== 'delete' && access.some(isWithheld) ? writablePaths(access) : undefined,
    };
  };
  return {
    create: await permissionFor('create'),
    update: await permissionFor('update'),
    delete: await permissionFor('delete'),
  };
}
