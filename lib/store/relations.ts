import type { Field, Model } from '../model/field.js';
import { simplify } from '../model/naming.js';
import { isStored } from './keys.js';

/** The properties of a detail row that hold its master's key, in the order of that key. */
export function foreignKeyOf(master: Model, list: Field): string[] {
  const row = list.model!;
  const guessed = row.fields.find(
    ({ name, references }) =>
      references === master || simplify(name) === simplify(master.Class.name + master.keys[0]?.name),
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

/** Makes sure that a model can be stored: it has a key, and each stored field has a type. */
export function checkStorable(model: Model, seen = new Set<Model>()): void {
  const { name } = model.Class;
  if (!model.fields.length) throw new Error(`${name} declares no properties. Mark them with @bindable().`);
  if (seen.has(model)) return;
  seen.add(model);
  for (const field of model.fields.filter(isStored)) {
    if (field.list && field.model?.keys.length) {
      // A foreign key has the type of the key that it holds, whether or not its own declaration says so.
      foreignKeyOf(model, field).forEach((part, at) => {
        const holder = field.model!.fields.find((candidate) => candidate.name === part);
        if (holder && (holder.type ?? 'number') === 'number') holder.type = model.keys[at]!.type;
      });
    }
    if (field.model) checkStorable(field.model, seen);
    else if (!field.type) {
      const option = field.list ? 'list' : 'type';
      throw new Error(
        `${name}.${field.name} has no known type. Give it one, as in @bindable({ ${option}: 'string' }).`,
      );
    }
  }
}
