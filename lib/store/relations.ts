import type { Field, Model } from '../model/field.js';
import { simplify } from '../model/convention/names.js';
import { isDetail, isStored } from './keys.js';

/** The properties of a detail row that hold its master's key, in the order of that key. */
export function foreignKeyOf(master: Model, list: Field): string[] {
  const row = list.model!;
  const guessed = row.fields.find(
    ({ name, references, referencedProperty }) =>
      (references === master && !referencedProperty) ||
      simplify(name) === simplify(master.Class.name + master.keys[0]?.name),
  );
  const names = [list.foreignKey ?? guessed?.name ?? []].flat();
  if (names.length !== master.keys.length) {
    throw new Error(
      `${master.Class.name}.${list.name}: name the property of ${row.Class.name} that holds the key of ` +
        `${master.Class.name}, as in @bindable({ list: () => ${row.Class.name}, foreignKey: 'parentId' }).`,
    );
  }
  return names;
}

/** Makes sure that some models can be stored: each stored field has a type. */
export function checkStorable(...models: Model[]): void {
  const all = new Set(models);
  for (const model of all) {
    for (const field of model.fields.filter(isStored)) {
      if (field.model) all.add(field.model);
      // A foreign key has the type of the key that it holds, whether or not its own declaration says so.
      for (const [at, part] of (isDetail(field) ? foreignKeyOf(model, field) : []).entries()) {
        const holder = field.model!.fields.find(({ name }) => name === part);
        if (holder && (holder.type ?? 'number') === 'number') holder.type = model.keys[at]!.type;
      }
    }
  }
  for (const { Class, fields } of all) {
    if (!fields.length) throw new Error(`${Class.name} declares no properties. Mark them with @bindable().`);
    const untyped = fields.find((field) => isStored(field) && !field.model && !field.type);
    if (!untyped) continue;
    const mend = `@bindable({ ${untyped.list ? 'list' : 'type'}: 'string' })`;
    throw new Error(`${Class.name}.${untyped.name} has no known type. Give it one, as in ${mend}.`);
  }
}
