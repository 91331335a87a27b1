import { addExactly, exactOf, ZERO, type Exact } from '../../../store/exact-sums.js';
import type { Sum } from '../../../store/totals.js';
import type { Column } from '../dialect.js';
import { holdsFloats, sumOf, type Numbers, type Select } from '../numbers.js';
import { joinSql, type Row, type Sql } from '../sql.js';

// SQLite adds up fractions as floats, and fails on integers whose sum is past 2^63. So the numbers are grouped by their
// signs and places, and their digits are added up in blocks that are too short to overflow.

const BLOCK = 9;
/** Enough for a bigint, and for a decimal of the default precision. */
const LEAST_BLOCKS = 3;

/** What a group adds up to. Undefined for a text that is no number. */
function sumOfGroup(group: Row, blocks: number): Exact | undefined {
  if (group.other !== null) {
    const each = exactOf(group.other);
    return each && { ...each, units: each.units * BigInt(group.n as number) };
  }
  let units = 0n;
  for (let at = 0; at < blocks; at++) units += BigInt(`${group[`b${at}`]}`) * 10n ** BigInt(at * BLOCK);
  return { units: Number(group.negative) ? -units : units, places: Number(group.places) };
}

async function sumInBlocks({ field, sql: name }: Column, from: Sql, select: Select): Promise<Sum> {
  const blocks = Math.max(LEAST_BLOCKS, Math.ceil((field.precision ?? 0) / BLOCK));
  const sums = Array.from({ length: blocks }, (_, at) => {
    const block = `substr(digits, ${-BLOCK * (at + 1)}, ${BLOCK})`;
    return `cast(sum(cast(${block} as integer)) as text) as b${at}`;
  });
  const isPlain = `digits not glob '*[^0-9]*' and length(digits) between 1 and ${blocks * BLOCK} and whole not glob '*.*.*'`;
  const asText = `cast(${name} as text)`;
  // Anything else, such as 1e-05, is a group of its own. A subquery with an offset is worked out once for each row.
  const groups = await select(
    joinSql([
      `select iif(${isPlain}, null, whole) as other, whole like '-%' as negative,`,
      ` iif(instr(whole, '.'), length(whole) - instr(whole, '.'), 0) as places, count(*) as n, ${sums.join(', ')}`,
      ` from (select ${asText} as whole, replace(ltrim(${asText}, '-'), '.', '') as digits `,
      from,
      ' limit -1 offset 0) where whole is not null group by 1, 2, 3',
    ]),
  );
  const result = { sum: ZERO, count: 0 };
  for (const group of groups) {
    const sum = sumOfGroup(group, blocks);
    if (!sum) continue;
    result.sum = addExactly(result.sum, sum);
    result.count += Number(group.n);
  }
  return result;
}

function value({ sql: name }: Column): string {
  const isSpelt = `${name} glob '*[0-9]*' and ${name} not glob '*[^0-9.+ -]*'`;
  return `iif(typeof(${name}) in ('real', 'integer') or ${isSpelt}, ${name} + 0, null)`;
}

export const numbers: Numbers = {
  digits({ field, info, sql: name }) {
    const scale = field.scale ?? info.scale;
    const whole = `cast(${name} as integer)`;
    const spelt =
      scale === undefined ? `iif(${name} = ${whole}, ${whole}, ${name})` : `printf('%.${scale}f', ${name})`;
    return `iif(typeof(${name}) in ('real', 'integer'), ${spelt}, ${name})`;
  },
  value,
  sum(column, from, select) {
    if (!holdsFloats(column)) return sumInBlocks(column, from, select);
    const float = `${value(column)} * 1.0`;
    return sumOf(float, { from, select, asText: (sum) => sum });
  },
};
