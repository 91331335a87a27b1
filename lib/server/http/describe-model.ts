import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import type { Field, Model, Rule } from '../../model/field.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { labelOf } from '../../model/convention/labels.js';
import type { FieldDescription, ModelDescription } from '../../store/description.js';
import { isStored } from '../../store/keys.js';
import { same, snapshot } from '../../store/snapshot.js';
import { crossingsOf } from '../../store/wire.js';
import { isCondition } from '../../validation/check-field.js';
import { portableTests } from '../../validation/portable-rules.js';
import { below, type Access } from './access.js';

/** The rules that a client can check by itself. Under a condition that it cannot know, none can. */
function portableRules({ rules, list }: Field): Rule[] {
  if (rules.some((rule) => isCondition(rule) && rule.name !== 'isOptional')) return [];
  return rules.flatMap(({ name = '', constraints = [], message, each, groups, validateIf }): Rule[] => {
    const [first, second] = constraints;
    const own =
      typeof message === 'string'
        ? message
            .replace(/\$property/g, '{label}')
            .replace(/\$constraint(\d)/g, (_, at) => `${constraints[at - 1]}`)
        : message;
    if (each || list || groups?.length || validateIf || typeof own === 'function' || own?.includes('$'))
      return [];
    const rule = (as: string, ...limits: unknown[]) => ({ name: as, constraints: limits, message: own });
    if (name === 'isOptional') return [{ name, type: 'conditionalValidation' }];
    if (name === 'isLength')
      return [rule('minLength', first), ...(second === undefined ? [] : [rule('maxLength', second)])];
    if (name === 'matches')
      return [
        first instanceof RegExp ? rule(name, first.source, first.flags) : rule(name, first, second ?? ''),
      ];
    return Object.hasOwn(portableTests, name)
      ? [name === 'isEmail' ? rule(name) : rule(name, ...constraints)]
      : [];
  });
}

function portableOptions(field: Field): FieldDescription['options'] {
  const options = field.options || field.references ? choiceOptionsOf(field)! : undefined;
  if (!options || typeof options.from === 'function') return undefined;
  const { from, dependsOn } = options;
  if (typeof from === 'string') return dependsOn ? { from, dependsOn } : from;
  return toChoices(from, options).map(({ value, text }) => ({ value: toJsonValue(value), text }));
}

/** A model as JSON, as far as a request may see it. */
export function describeModel(root: Access): ModelDescription {
  const models: ModelDescription[] = [];
  const numbers = new Map<unknown, number>();
  const add = (model: Model, hidden: string[], locked: string[], access?: Access): number => {
    const id = access ?? (hidden.length + locked.length ? {} : model);
    if (numbers.has(id)) return numbers.get(id)!;
    const description: ModelDescription = {
      name: model.Class.name,
      table: model.table,
      label: model.label,
      fields: {},
    };
    numbers.set(id, models.push(description) - 1);
    const isFrozen = access && !access.permits.update && !access.permits.create;
    const [blank, other] = [new model.Class(), new model.Class()].map((record) => snapshot(model, record));
    for (const { field, isSent, isAccepted } of crossingsOf(model)) {
      const {
        name,
        type,
        list,
        values,
        key,
        version,
        precision,
        scale,
        aliases,
        control,
        foreignKey,
        model: inner,
      } = field;
      if (!isStored(field) || (!isSent && !isAccepted) || (hidden.includes(name) && !key)) continue;
      const rows = access?.details.get(field);
      const isFilledIn =
        !inner && !key && (blank![name] === undefined || (type === 'datetime' && !!blank![name]));
      const isFresh = isFilledIn || (!inner && !same(blank![name], other![name]));
      const readOnly = field.readOnly || !isAccepted || locked.includes(name) || isFrozen;
      description.fields[name] = {
        ...{ type, generated: field.generated, values, precision, scale, aliases, foreignKey },
        ...Object.fromEntries(
          Object.entries({ list, key, version, readOnly, isFresh }).filter(([, flag]) => flag),
        ),
        label: field.label ?? (field.references && labelOf(field)),
        control: typeof control === 'string' ? control : undefined,
        options: portableOptions(field),
        model:
          inner &&
          (rows
            ? add(inner, rows.hidden, rows.locked, rows)
            : add(inner, below(hidden, name), below(locked, name))),
        default: isFresh || (inner && blank![name]) ? undefined : blank![name],
        rules: isFresh || readOnly ? [] : portableRules(field),
      };
    }
    return numbers.get(id)!;
  };
  add(root.model, root.hidden, root.locked, root);
  return { ...models[0]!, models: models.slice(1) };
}
