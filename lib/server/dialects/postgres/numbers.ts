import type { Column } from '../dialect.js';
import { holdsFloats, NUMBER_PATTERN, sumOf, type Numbers } from '../numbers.js';
import { holdsText } from '../table-info.js';

function value(column: Column): string {
  const { info, sql: name } = column;
  if (holdsText(info)) return `case when ${name} ~ ${NUMBER_PATTERN} then ${name}::numeric end`;
  // A `real` is read by its digits, and added up as such it would keep only six of them.
  const number = holdsFloats(column) ? `${name}::text::float8` : `${name}::numeric`;
  return `case when ${name}::text not in ('NaN', 'Infinity', '-Infinity') then ${number} end`;
}

export const numbers: Numbers = {
  digits({ field, info, sql: name }) {
    if (holdsText(info)) return name;
    if (field.scale !== undefined) return `round(${name}::numeric, ${field.scale})`;
    return info.sqlType === 'money' ? `${name}::numeric` : name;
  },
  value,
  sum: (column, from, select) => sumOf(value(column), { from, select, asText: (sum) => `${sum}::text` }),
};
