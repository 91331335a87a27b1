import { isSecretName } from '../../model/convention/secrets.js';
import { hasRule, type Field, type Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import type { Plain } from '../snapshot.js';

/** A job card or a scorecard is none. */
const PAYMENT_CARD = /^(credit|debit|payment|bank)?_?cards?$/i;

const secretFields = new WeakMap<Model, Set<Field>>();

function isSecret(field: Field, parent = ''): boolean {
  const { name, column, label, control, key } = field;
  // Such as `mustChangePassword` and `passwordChangedAt`.
  if (key || field.type === 'boolean' || field.type === 'datetime') return false;
  if (control === 'password' || hasRule(field, 'isCreditCard') || hasRule(field, 'isStrongPassword'))
    return true;
  return [`${parent} ${name}`, column, label].some((text) => !!text && isSecretName(text));
}

function secretsOf(model: Model): Set<Field> {
  if (!secretFields.has(model))
    secretFields.set(model, new Set(model.fields.filter((each) => isSecret(each))));
  return secretFields.get(model)!;
}

function holdsSecret(json: unknown, parent: string): boolean {
  if (Array.isArray(json)) return json.some((item) => holdsSecret(item, parent));
  if (!isRecord(json)) return false;
  return Object.entries(json).some(
    ([name, value]) => isSecretName(`${parent} ${name}`) || holdsSecret(value, name),
  );
}

/**
 * A snapshot without its passwords and card fields, at any depth. A JSON value that holds one is left out whole, so
 * that it is never put back with a part missing. `parent` names what it lies in, which makes `card.number` a secret.
 */
export function withoutSecrets(model: Model, plain: Plain, parent = model.Class.name): Plain {
  const copy: Plain = {};
  const secrets = secretsOf(model);
  const isInCard = parent.split(' ').some((name) => PAYMENT_CARD.test(name));
  for (const field of model.fields) {
    const { name, model: inner } = field;
    const value = plain[name];
    if (value === undefined || secrets.has(field)) continue;
    if (isInCard && isSecret(field, 'card')) continue;
    const strip = (item: unknown) =>
      isRecord(item) ? withoutSecrets(inner!, item, `${name} ${inner!.Class.name}`) : item;
    if (inner) copy[name] = Array.isArray(value) ? value.map(strip) : strip(value);
    else if (!holdsSecret(value, name)) copy[name] = value;
  }
  return copy;
}
