import type { Property } from '../model/field.js';
import { isRecord } from '../model/observe/observe.js';
import { exactDigitsOf } from '../model/values/exact-json.js';
import { isNumeric, isText } from '../model/values/value-types.js';
import { badQuery, conditionOf, operand, type Condition, type Test } from './conditions.js';
import { exactOf, exactText } from './exact-sums.js';
import { deeper, destinationOf, follow, refusePath, stepInto, withinLimit } from './query-paths.js';
import type { Destination, Place, Step } from './query-paths.js';

/** What could be a part of a number. */
const DIGITS = /^-?[\d.,]+$/;

export function searchWordsOf(text: unknown): string[] {
  return `${text}`.split(/\s+/).filter(Boolean);
}

function holdsForBlank(test: Test): boolean {
  if ('operator' in test) return test.operator === (test.value === null ? 'eq' : 'ne') || isInWithBlank(test);
  return 'step' in test && !!test.holdsForNone;
}

function isInWithBlank({ operator, value }: Condition): boolean {
  return operator === 'in' && (value as unknown[]).includes(null);
}

/** Some tests of the records at the end of some steps, as tests of the record at their start. */
function across(steps: Step[], tests: Test[]): Test[] {
  return steps.reduceRight(
    (inner, step) => [{ step, tests: inner, holdsForNone: !step.field.list && inner.every(holdsForBlank) }],
    tests,
  );
}

/** Holds where a word is in one of some texts and numbers. */
function wordTest(values: Property[], word: string): Test {
  const branches = values.flatMap(({ path, field }): Condition[][] => {
    if (isText(field)) return [[{ path, field, operator: 'contains', value: word }]];
    const isNumber = isNumeric(field) && DIGITS.test(word);
    return isNumber ? [[{ path, field, operator: 'contains', value: word.replace(',', '.') }]] : [];
  });
  return { branches };
}

function listTests({ place, list }: Destination, path: string, operator: string, given: unknown): Test[] {
  const { field } = list!;
  const operators = [...(field.model || field.through ? ['some'] : []), ...(field.model ? [] : ['has'])];
  if (!operators.includes(operator))
    badQuery(`${path} is a list, which takes "${operators.join('" or "')}".`);
  if (operator === 'has') {
    const value = Array.isArray(given) || isRecord(given) ? null : operand(path, field, given);
    if (value === null) badQuery(`"has" on ${path} takes one value.`);
    // A list in JSON is compared as it is spelt, so a decimal needs its scale.
    const hasScale = field.type === 'decimal' && field.scale !== undefined;
    return [
      {
        ...list!,
        operator,
        value: hasScale ? exactText(exactOf(value)!, field.scale) : value,
      },
    ];
  }
  const { step, inner } = stepInto(place, list!) ?? refusePath(place, `${list!.path}.some`);
  return [{ step, tests: checkWhere(inner, given) }];
}

function valueTests({ values }: Destination, path: string, operator: string, given: unknown): Test[] {
  const [first] = values;
  const isSpelt = values.length > 1 || (path.endsWith('$text') && !isText(first!.field));
  if (isSpelt && operator === 'contains' && typeof given === 'string')
    return searchWordsOf(given).map((word) => wordTest(values, word));
  if (values.length > 1) badQuery(`${path} is made of several properties, so it takes only "contains".`);
  return [{ ...conditionOf(path, first!.field, operator, given), path: first!.path }];
}

function branchesOf(place: Place, name: string, given: unknown): Test[][] {
  if (!Array.isArray(given)) badQuery(`${name} takes a list of conditions.`);
  place.used.branches += given.length;
  withinLimit('branches', place.used.branches);
  return Array.from(given, (branch) => checkWhere(deeper(place), branch));
}

/** The tests that a `where` asks for. */
export function checkWhere(place: Place, where: unknown): Test[] {
  if (!isRecord(where)) badQuery('where must be an object, as must "some" and each entry of $or and $and.');
  return Object.entries(where).flatMap(([path, given]): Test[] => {
    if (path === '$or') return [{ branches: branchesOf(place, path, given) }];
    if (path === '$and') return branchesOf(place, path, given).flat();
    const destination = follow(place, path);
    const comparisons = Object.entries(isRecord(given) && !exactDigitsOf(given) ? given : { eq: given });
    const testsOf = destination.list ? listTests : valueTests;
    const tests = comparisons.flatMap(([operator, value]) => testsOf(destination, path, operator, value));
    return across(destination.steps, tests);
  });
}

/** The tests for some words, each of which must be at one of the paths in `searchIn`. */
export function checkSearch(place: Place, words: string[], searchIn: unknown): Test[] {
  if (!Array.isArray(searchIn)) badQuery('searchIn must be a list of paths.');
  withinLimit('searched', searchIn.length);
  const destinations = searchIn.map(String).flatMap((path) => {
    const isOptional = path.endsWith('?');
    const destination = isOptional ? destinationOf(place, path.slice(0, -1)) : follow(place, path);
    if (destination?.values.some(({ field }) => isText(field) || isNumeric(field))) return destination;
    return isOptional ? [] : badQuery(`searchIn takes texts and numbers, which ${path} is not.`);
  });
  return words.map((word) => ({
    branches: destinations.map(({ steps, values }) => across(steps, [wordTest(values, word)])),
  }));
}
