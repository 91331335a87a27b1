import type { LoneCommit } from '../lone-commit.js';
import { joinSql } from '../sql.js';

/** Older versions of pg do not tell. */
interface PgConnection {
  getTransactionStatus?(): string | null;
}

const IDLE = 'I';

/** Plain SQL cannot raise an error of its own, so the statement gives up by dividing by zero. */
export const loneCommit: LoneCommit = {
  suits: (connection) => (connection as PgConnection).getTransactionStatus?.() === IDLE,
  statement({ update, alongWith, milliseconds }) {
    const updated = joinSql(['with formbinding_updated as (', update, ' returning 1)']);
    const inserted = alongWith && [
      `, formbinding_inserted as (insert into ${alongWith.into} select `,
      alongWith.values,
      ' from formbinding_updated returning 1)',
    ];
    // An aggregate is complete only once the writes are, so the clock is read after them.
    const isInTime = `clock_timestamp() <= transaction_timestamp() + interval '${milliseconds} milliseconds'`;
    const last = alongWith ? 'formbinding_inserted' : 'formbinding_updated';
    return joinSql([
      updated,
      ...(inserted ?? []),
      ` select 1 / (count(*) = 1 and ${isInTime})::int from ${last}`,
    ]);
  },
};
