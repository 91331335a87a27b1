import { choiceOptionsOf, toChoices } from '../../../model/declare/choices.js';
import type { Field, Rule } from '../../../model/field.js';
import { toJsonValue } from '../../../model/values/json-values.js';
import { labelOf } from '../../../model/convention/labels.js';
import type { FieldDescription, ModelDescription } from '../../../store/http/description.js';
import { same, snapshot, type Plain } from '../../../store/snapshot.js';
import { isCondition } from '../../../validation/check-field.js';
import { portableTests } from '../../../validation/portable-rules.js';
import { fullNameOf } from '../../dialects/sql.js';
import { tableNameOf } from '../../repository/mapping/columns.js';
import type { Access, FieldAccess } from '../access/access.js';

/** Whether a field has a condition that only the server can test. */
function isConditional({ rules }: Field): boolean {
  return rules.some((rule) => isCondition(rule) && rule.name !== 'isOptional');
}

/** A rule's message with its placeholders filled in, as far as they are the same for every value. */
function messageOf({ message, constraints = [] }: Rule): Rule['message'] {
  if (typeof message !== 'string') return message;
  return message
    .replaceAll('$property', '{label}')
    .replace(/\$constraint(\d)/g, (_, at) => `${constraints[at - 1]}`);
}

/** The rules that a client can check by itself. Under a condition that it cannot know, none can. */
function portableRules(field: Field): Rule[] {
  if (isConditional(field) || field.list) return [];
  return field.rules.flatMap((original): Rule[] => {
    const { name = '', constraints = [], each, groups, validateIf } = original;
    const [first, second] = constraints;
    const message = messageOf(original);
    if (each || groups?.length || validateIf || typeof message === 'function' || message?.includes('$'))
      return [];
    const rule = (as: string, ...limits: unknown[]) => ({ name: as, constraints: limits, message });
    if (name === 'isOptional') return [{ name, type: 'conditionalValidation' }];
    if (name === 'isEmail') return [rule(name)];
    if (name === 'isLength')
      return [rule('minLength', first), ...(second === undefined ? [] : [rule('maxLength', second)])];
    if (name === 'matches')
      return [
        first instanceof RegExp ? rule(name, first.source, first.flags) : rule(name, first, second ?? ''),
      ];
    return Object.hasOwn(portableTests, name) ? [rule(name, ...constraints)] : [];
  });
}

function portableOptions(field: Field): FieldDescription['options'] {
  const options = field.options || field.references ? choiceOptionsOf(field)! : undefined;
  if (!options || typeof options.from === 'function') return undefined;
  const { from, dependsOn } = options;
  if (typeof from === 'string') return dependsOn ? { from, dependsOn } : from;
  return toChoices(from, options).map(({ value, text }) => ({ value: toJsonValue(value), text }));
}

/** A described model, with what it was made from. */
export interface Described {
  description: ModelDescription;
  fields: FieldAccess[];
}

/** What a model takes over from the field that it is in. */
interface Context {
  /** Its rules apply only under a condition that a client cannot test. */
  isConditional: boolean;
}

/** Two new records show which defaults are made afresh. */
function describeField(
  each: FieldAccess,
  [blank, other]: Plain[],
  context: Context & { isFrozen: boolean },
): FieldDescription {
  const { field, inner } = each;
  const {
    name,
    type,
    list,
    values,
    key,
    version,
    unique,
    generated,
    precision,
    scale,
    aliases,
    control,
    foreignKey,
  } = field;
  const initial = blank![name];
  const isReadOnly = context.isFrozen || !each.isWritable;
  const isFilledIn = !key && (initial === undefined || (type === 'datetime' && !!initial));
  const isFresh = !inner && (isFilledIn || !same(initial, other![name]));
  // A mask need not pass the rules of the value behind it.
  const hasRules = !isFresh && !isReadOnly && !each.isMasked && !context.isConditional;
  const flags = Object.entries({ list, key, version, unique, readOnly: isReadOnly, isFresh }).filter(
    ([, flag]) => flag,
  );
  return {
    ...{ type, generated, values, precision, scale, aliases, foreignKey },
    accept: field.accept,
    maxBytes: field.maxBytes,
    ...Object.fromEntries(flags),
    through: typeof field.through === 'object' ? field.through.table : field.through,
    label: field.label ?? (field.references && labelOf(field)),
    control: typeof control === 'string' ? control : undefined,
    options: portableOptions(field),
    default: isFresh || (inner && initial) ? undefined : initial,
    rules: hasRules ? portableRules(field) : [],
  };
}

/** A model and those within it, as far as a request may see them. A field's `model` is a place in this list. */
export function describeAll(root: Access): Described[] {
  const all: Described[] = [];
  const places = { plain: new Map<Access, number>(), conditional: new Map<Access, number>() };
  const add = (access: Access, context: Context): number => {
    const known = context.isConditional ? places.conditional : places.plain;
    if (known.has(access)) return known.get(access)!;
    const { model, permits } = access;
    const fields = access.fields.filter(
      ({ isHidden, isSent, isAccepted }) => !isHidden && (isSent || isAccepted),
    );
    const description: ModelDescription = {
      name: model.Class.name,
      table: model.table && fullNameOf(tableNameOf(model)),
      label: model.label,
      history: model.history,
      fields: {},
    };
    known.set(access, all.length);
    all.push({ description, fields });
    const blanks = [new model.Class(), new model.Class()].map((record) => snapshot(model, record));
    const isFrozen = !permits.update && !permits.create;
    for (const each of fields) {
      const { field, inner } = each;
      const described = describeField(each, blanks, { ...context, isFrozen });
      if (inner)
        described.model = add(inner, { isConditional: context.isConditional || isConditional(field) });
      description.fields[field.name] = described;
    }
    return known.get(access)!;
  };
  add(root, { isConditional: false });
  return all;
}

/** A model as JSON, as far as a request may see it. */
export function describeModel(root: Access): ModelDescription {
  const [own, ...models] = describeAll(root).map(({ description }) => description);
  return { ...own!, models };
}
