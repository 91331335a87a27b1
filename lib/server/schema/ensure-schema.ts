import knexFactory, { type Knex } from 'knex';
import { describe } from '../../model/declare/describe.js';
import type { ModelClass } from '../../model/field.js';
import { Database, isUnavailable } from '../connection/database.js';
import { HIDDEN_MARK, type DriverError, type Row, type TableInfo } from '../dialects/dialect.js';
import { forgetTables } from '../repository/mapping/table.js';
import { SeedEntry } from './own-tables.js';
import { planSchema } from './plan.js';
import { tableSpecs, type TableSpec } from './table-specs.js';

/** What `ensureSchema` takes. */
export interface SchemaOptions {
  /** Prints the plan, and changes nothing. */
  dryRun?: boolean;
  /** Gets each statement and warning. Default: `console.log` in a dry run, else nothing. */
  log?(line: string): void;
  /** Each runs once for a database, in a transaction, and is then known by its name. */
  seeds?: Record<string, (transaction: Knex) => unknown>;
}

/** What `ensureSchema` did, or in a dry run would do. */
export interface SchemaReport {
  statements: string[];
  /** Differences that it left alone, because mending them could lose data. */
  warnings: string[];
  seeds: string[];
}

/** Returns the statement that was needed to create the database, if one was. */
async function ensureDatabase(database: Database, isDryRun?: boolean): Promise<string | undefined> {
  try {
    await database.run(['select 1']);
    return undefined;
  } catch (error) {
    if (database.failureOf(error)?.kind !== 'noDatabase') throw error;
  }
  const { client } = database.knex;
  const { settings, sql } = database.dialect.createDatabase!(client.connectionSettings as Row);
  if (isDryRun) return sql;
  const server = knexFactory({
    client: client.config.client,
    connection: settings,
    pool: { min: 0, max: 1 },
  });
  try {
    await server.raw(sql);
  } catch (error) {
    // Another process may have got there first.
    await database.run(['select 1']).catch(() => Promise.reject(error));
  } finally {
    await server.destroy();
  }
  return sql;
}

async function applyPlan(
  database: Database,
  specs: TableSpec[],
  report: SchemaReport,
  isDryRun?: boolean,
  isEmpty?: boolean,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const found = new Map<TableSpec, TableInfo | undefined>();
    for (const spec of isEmpty ? [] : specs) found.set(spec, await database.inspect(spec.name));
    const { steps, warnings } = planSchema(database.dialect, specs, found);
    try {
      for (const { sql, orElse } of steps) {
        try {
          if (!isDryRun) await database.run([sql]);
          report.statements.push(sql.replaceAll(HIDDEN_MARK, '?'));
        } catch (error) {
          if (!orElse || isUnavailable(error)) throw error;
          const { sqlMessage, message } = error as DriverError;
          warnings.push(`${orElse}: ${sqlMessage ?? message.replace(`${sql} - `, '')}`);
        }
      }
      report.warnings = warnings;
      return;
    } catch (error) {
      // Servers that start together race to make the same things; a fresh plan leaves out what the other made.
      if (attempt > steps.length + 2 || !/already exists|duplicate/i.test(`${error}`)) throw error;
    }
  }
}

async function runSeed(
  database: Database,
  name: string,
  seed: (transaction: Knex) => unknown,
): Promise<boolean> {
  let isClaimed = false;
  try {
    await database.transaction(async (inner) => {
      // The entry goes in first, so that a second server waits here and then finds it taken.
      await inner.run(['insert into formbinding_seeds (name) values (?)', name]);
      isClaimed = true;
      await seed(inner.knex);
    });
  } catch (error) {
    if (isClaimed || database.failureOf(error)?.kind !== 'unique') throw error;
  }
  return isClaimed;
}

/**
 * Creates what the models need and the database lacks: the database itself, tables, columns, indexes and
 * foreign keys. It never drops or narrows anything; it reports that instead.
 * @example
 * await ensureSchema(knex, [Customer], { seeds: { states: (trx) => trx('states').insert(states) } });
 */
export async function ensureSchema(
  knex: Knex,
  models: ModelClass[] | Record<string, ModelClass>,
  options: SchemaOptions = {},
): Promise<SchemaReport> {
  const { dryRun, seeds = {}, log = dryRun ? console.log : undefined } = options;
  const database = new Database(knex);
  const specs = tableSpecs([...Object.values(models), ...(options.seeds ? [SeedEntry] : [])].map(describe));
  const created = await ensureDatabase(database, dryRun);
  const report: SchemaReport = { statements: created ? [created] : [], warnings: [], seeds: [] };
  await applyPlan(database, specs, report, dryRun, dryRun && !!created);
  forgetTables(database);

  const hasEntries =
    options.seeds && !(dryRun && (created || !(await database.inspect('formbinding_seeds'))));
  const done = hasEntries
    ? (await database.ask('select name from formbinding_seeds')).map(({ name }) => name)
    : [];
  for (const [name, seed] of Object.entries(seeds)) {
    if (!done.includes(name) && (dryRun || (await runSeed(database, name, seed)))) report.seeds.push(name);
  }
  for (const sql of report.statements) log?.(`${sql};`);
  for (const note of [...report.seeds.map((name) => `seed: ${name}`), ...report.warnings])
    log?.(`-- ${note}`);
  return report;
}
