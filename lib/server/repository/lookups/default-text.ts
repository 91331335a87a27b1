import { isSecretName } from '../../../model/convention/secrets.js';
import { simplify } from '../../../model/convention/names.js';
import type { Model } from '../../../model/field.js';
import { isText } from '../../../model/values/value-types.js';
import { scalarsOf } from '../../../store/query.js';

const PERSONS_NAMES = [/^(first|given|fore)name$/, /^(last|family|sur)name$/];
/** What many records have in common, or no person could read. */
const NO_NAME = /(status|type|kind|currency|uuid|guid|token)$/;
const OWN_NAME = /^(full|display)?name$/;
/** What names a record that is no person, best first. */
const OTHER_NAMES = [/^(title|label|text|subject)$/, /^(company|user|login)name$/, /name|title/, /descr/];

/** The paths that name a record in a lookup: those that its class chooses, or else the likeliest. */
export function defaultText(model: Model, visible: { isUnsent(path: string): boolean }): string[] {
  if (model.text) return [model.text].flat();
  const key = model.keys[0]?.name;
  const texts = scalarsOf(model).flatMap(([path, field]) =>
    isText(field) && !field.references && !visible.isUnsent(path) && !isSecretName(path) ? path : [],
  );
  const matching = (pattern: RegExp) => texts.filter((path) => pattern.test(simplify(path)));
  const [own] = matching(OWN_NAME);
  if (own) return [own];
  const persons = PERSONS_NAMES.flatMap(matching);
  if (persons.length) return persons;
  const kind = simplify(model.Class.name);
  const namedForKind = texts.find(
    (path) => path !== key && ['name', 'number', 'no', ''].some((word) => simplify(path) === kind + word),
  );
  const [other] = OTHER_NAMES.flatMap(matching);
  return [
    namedForKind ?? other ?? texts.find((path) => path !== key && !NO_NAME.test(simplify(path))) ?? key!,
  ];
}
