import type { LoneCommit } from '../lone-commit.js';
import { joinSql } from '../sql.js';

const giveUpIf = (test: string) =>
  `if ${test} then signal sqlstate '45000' set message_text = 'Not committed.'; end if;`;

/** A compound statement, which MariaDB has and MySQL has not. Its variable would hide a column of the same name. */
export const loneCommit: LoneCommit = {
  suits: () => true,
  statement: ({ update, alongWith, milliseconds }) =>
    joinSql([
      'begin not atomic declare formbinding_due datetime(6)',
      ` default utc_timestamp(6) + interval ${milliseconds * 1000} microsecond; start transaction; `,
      update,
      `; ${giveUpIf('row_count() <> 1')} `,
      alongWith ? joinSql([`insert into ${alongWith.into} values (`, alongWith.values, '); ']) : '',
      `${giveUpIf('utc_timestamp(6) > formbinding_due')} commit; end`,
    ]),
};
