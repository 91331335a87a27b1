import type { Database } from '../connection/database.js';
import type { Oddity } from '../dialects/dialect.js';
import { quoteTable } from '../dialects/sql.js';
import type { ColumnInfo, TableInfo } from '../dialects/table-info.js';

/** What a table's columns hold that their declared types do not tell. */
export type Survey = Map<ColumnInfo, Set<Oddity>>;

/** A server's tables may be large, and all are looked at before the first is shown. */
const SAMPLED_ROWS = 100_000;

export async function surveyData({ ask, dialect }: Database, table: TableInfo): Promise<Survey> {
  const survey: Survey = new Map(table.columns.map((column) => [column, new Set()]));
  const questions = table.columns.flatMap((column) =>
    Object.entries(dialect.oddities(column, dialect.quote(column.name))).map(([oddity, test]) => ({
      column,
      oddity: oddity as Oddity,
      test,
    })),
  );
  if (!questions.length) return survey;
  const tests = questions.map(({ test }, at) => `case when ${test} then 1 end as c${at}`);
  const limit = dialect.sessions.isRemote ? ` limit ${SAMPLED_ROWS}` : '';
  const sample = `select ${tests.join(', ')} from ${quoteTable(dialect.quote, table)}${limit}`;
  const [row] = await ask(
    `select ${questions.map((_, at) => `max(c${at}) as c${at}`).join(', ')} from (${sample}) sampled`,
  );
  for (const [at, { column, oddity }] of questions.entries())
    if (row![`c${at}`]) survey.get(column)!.add(oddity);
  return survey;
}
