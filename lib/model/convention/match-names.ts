import type { Property } from '../field.js';
import { append } from '../list-map.js';
import { labelOf, wordsOf } from './labels.js';
import { isUnsafeName, simplify } from './names.js';
import { unwrap } from './wrappers.js';

// The naming convention. It knows no DOM, so that forms, posted fields and CSV headers all match here.

/** The rules, best first. */
export type ConventionRule =
  'explicit' | 'id' | 'name' | 'loose' | 'wrapper' | 'affix' | 'autocomplete' | 'label';

/** A control, a posted field or a column header. */
export interface Named {
  id?: string;
  name?: string;
  autocomplete?: string;
  label?: string;
}

const PREFIX =
  /(^|\d-)(txt|tbx?|cb[oxl]?|cmb|combo|ddl?|drp|chk|rbl?|rad|rdo|opt|lbl|lst|lb|sel|select|dtp|num|nud|inp|input|fld|hdn|hf|ta)-/;
const SUFFIX =
  /-(text-?box|text-?area|combo-?box|check-?box|(check-box-|radio-button-|drop-down-)list|drop-?down|list-box|(date-time-|date-?)?picker|numeric-up-down|input|field|select|radio|label|output|txt)$/;

/** Other names for what an `autocomplete` token stands for. The token's own spelling always counts. */
const AUTOCOMPLETE: Record<string, string> = {
  name: 'fullname',
  givenname: 'firstname forename',
  additionalname: 'middlename',
  familyname: 'lastname surname',
  email: 'emailaddress',
  tel: 'phone telephone phonenumber',
  organization: 'organisation company',
  organizationtitle: 'jobtitle',
  streetaddress: 'address street',
  addressline1: 'address address1 street',
  addressline2: 'address2',
  addresslevel2: 'city town',
  addresslevel1: 'state province region',
  postalcode: 'zip zipcode postcode',
  countryname: 'country',
  bday: 'born birthday birthdate dateofbirth',
  url: 'website',
  newpassword: 'password',
  currentpassword: 'password',
};

/** A prefix is a whole word, at the start or after a row's number, or one that starts no English word. */
function withoutAffix(name: string): string[] {
  const words = wordsOf(name).join('-');
  return [
    words.replace(PREFIX, '$1'),
    words.replace(/^(txt|ddl|chk|lbl|cbo|cmb)/, ''),
    words.replace(SUFFIX, ''),
  ];
}

function spellings({ path, field }: Property): string[] {
  const parent = path.slice(0, -`${field.name}`.length);
  return [path, ...(field.aliases ?? []).flatMap((alias) => [`${parent}.${alias}`, alias])].map(simplify);
}

type Pass = [
  rule: ConventionRule,
  attribute: keyof Named,
  ofControl: (text: string) => string[],
  ofTarget: (target: Property) => string[],
];
const byIdThenName = (rule: ConventionRule, variants: (name: string) => string[]) =>
  (['id', 'name'] as const).map((key): Pass => [
    rule,
    key,
    (name) => (isUnsafeName(name) ? [] : variants(name).map(simplify)),
    spellings,
  ]);

const PASSES: Pass[] = [
  ...(['id', 'name'] as const).map((key): Pass => [key, key, (name) => [name], ({ path }) => [path]]),
  ...byIdThenName('loose', (name) => [name]),
  ...byIdThenName('wrapper', unwrap),
  ...byIdThenName('affix', (name) => unwrap(name).flatMap(withoutAffix)),
  [
    'autocomplete',
    'autocomplete',
    (tokens) => {
      const token = simplify(tokens.replace(/.* (?!webauthn)| .*/g, ''));
      return /^o(n|ff)$/.test(token) ? [] : [token, ...`${AUTOCOMPLETE[token] ?? ''}`.split(' ')];
    },
    (target) => [simplify(target.field.name), ...spellings(target)],
  ],
  ['label', 'label', (label) => [simplify(label)], ({ field }) => [simplify(labelOf(field))]],
];

/**
 * Matches properties to controls. Each rule runs for all properties before the next one runs for any.
 * `found` is called once for each set that a rule brought together: one of each is a match, more is a tie.
 * Returns the properties that nothing was found for.
 */
export function matchNames<T extends Property, C extends Named>(
  targets: T[],
  controls: C[],
  found: (targets: T[], controls: C[], rule: ConventionRule) => void,
  rules?: readonly ConventionRule[],
): T[] {
  for (const [rule, attribute, ofControl, ofTarget] of PASSES) {
    if ((rules && !rules.includes(rule)) || !targets.length || !controls.length) continue;
    // All of a property's names lead to one set, but a name that several have leads to a set of them all.
    const byName = new Map<string, T[]>();
    for (const target of targets) {
      const own = [target];
      for (const name of ofTarget(target)) {
        const others = byName.get(name);
        if (!others?.includes(target)) byName.set(name, others ? [...others, target] : own);
      }
    }
    byName.delete('');
    const met = new Map<T[], C[]>();
    const taken = new Set<T>();
    controls = controls.filter((control) => {
      const text = control[attribute];
      let wanted: T[] | undefined;
      if (text) for (const name of ofControl(text)) wanted ??= byName.get(name);
      if (wanted) append(met, wanted, control);
      return !wanted;
    });
    for (const [wanted, named] of met) {
      found(wanted, named, rule);
      for (const target of wanted) taken.add(target);
    }
    targets = targets.filter((target) => !taken.has(target));
  }
  return targets;
}
