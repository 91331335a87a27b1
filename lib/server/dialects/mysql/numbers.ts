import type { Column } from '../dialect.js';
import { holdsFloats, NUMBER_PATTERN, sumOf, type Numbers } from '../numbers.js';
import { holdsText } from '../table-info.js';

/** The most places that a decimal can have. */
const MOST_PLACES = 30;

function value(column: Column): string {
  const { info, sql: name } = column;
  const exact = `cast(${name} as decimal(65,${MOST_PLACES}))`;
  if (holdsText(info)) return `case when ${name} regexp ${NUMBER_PATTERN} then ${exact} end`;
  return info.kind === 'number' && !holdsFloats(column) ? exact : name;
}

export const numbers: Numbers = {
  digits({ field, info, sql: name }) {
    if (holdsText(info)) return name;
    if (field.scale !== undefined) return `cast(${name} as decimal(65,${field.scale}))`;
    return info.scale === MOST_PLACES
      ? `trim(trailing '.' from trim(trailing '0' from ${name}))`
      : `${name} + 0`;
  },
  value,
  sum: (column, from, select) =>
    sumOf(value(column), { from, select, asText: (sum) => `cast(${sum} as char)` }),
};
