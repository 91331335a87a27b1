import knexFactory, { type Knex } from 'knex';
import { describe } from '../../model/declare/describe.js';
import type { ModelClass } from '../../model/field.js';
import { isUnavailable } from '../connection/availability.js';
import { Database } from '../connection/database.js';
import { inKnexTransaction } from '../connection/transaction.js';
import type { DriverError } from '../dialects/dialect.js';
import { HIDDEN_MARK, sql, type Row } from '../dialects/sql.js';
import type { TableInfo } from '../dialects/table-info.js';
import { fileTableSpecs } from '../files/file-tables.js';
import { keepsHistory } from '../../store/history/record-versions.js';
import { forgetTables } from '../repository/mapping/table-cache.js';
import { HistoryRow, SeedEntry } from './own-tables.js';
import { planSchema, type SchemaPlan } from './plan.js';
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

/** Whether the server has the database that Knex names. */
async function hasDatabase(database: Database): Promise<boolean> {
  try {
    await database.ask('select 1');
    return true;
  } catch (error) {
    if (database.failureOf(error)?.kind !== 'noDatabase') throw error;
    return false;
  }
}

/** Creates the database, and returns the statement for that. */
async function createDatabase(database: Database, { dryRun }: SchemaOptions): Promise<string> {
  const { client } = database.knex;
  const { settings, statement } = database.dialect.createDatabase!(client.connectionSettings as Row);
  if (dryRun) return statement;
  const server = knexFactory({
    client: client.config.client,
    connection: settings,
    pool: { min: 0, max: 1 },
  });
  try {
    await server.raw(statement);
  } catch (error) {
    // Another process may have got there first.
    if (!(await hasDatabase(database))) throw error;
  } finally {
    await server.destroy();
  }
  return statement;
}

async function planFor(database: Database, specs: TableSpec[]): Promise<SchemaPlan> {
  const found = new Map<TableSpec, TableInfo | undefined>();
  for (const spec of specs) found.set(spec, await database.inspect(spec));
  return planSchema(database.dialect, specs, found);
}

/** Makes what is missing. Returns what it did and left alone. */
export async function applySchema(
  database: Database,
  specs: TableSpec[],
): Promise<Omit<SchemaReport, 'seeds'>> {
  const statements: string[] = [];
  for (let attempt = 1; ; attempt++) {
    const { steps, warnings } = await planFor(database, specs);
    try {
      for (const { statement, orElse } of steps) {
        try {
          await database.run(sql(statement));
          statements.push(statement);
        } catch (error) {
          if (!orElse || isUnavailable(error)) throw error;
          const { ownWords, message } = error as DriverError;
          warnings.push(`${orElse}: ${ownWords ?? message}`);
        }
      }
      return { statements, warnings };
    } catch (error) {
      // Servers that start together race to make the same things; a fresh plan leaves out what the other made.
      if (attempt > steps.length + 2 || !/already exists|duplicate/i.test(`${error}`)) throw error;
    }
  }
}

/**
 * MySQL would commit the caller's transaction, so there the statements go over a connection of their own. A Knex
 * migration is the exception: its transaction is there for DDL, and could not read a table that was made beside it.
 */
function applyBesideCaller(database: Database, specs: TableSpec[]) {
  const isMigration = 'isProcessingDisabled' in database.knex.userParams;
  if (!database.isCallersTransaction || !database.dialect.sessions.commitsAtDdl || isMigration)
    return applySchema(database, specs);
  return database.beside(async (own) => {
    // A table that the caller's transaction has used cannot be altered until that ends, which is waiting for this.
    await own.ask('set session lock_wait_timeout = 5');
    return applySchema(own, specs).catch((cause: unknown) => {
      if ((cause as DriverError).code !== 'ER_LOCK_WAIT_TIMEOUT') throw cause;
      throw new Error(
        'ensureSchema cannot alter a table that its transaction has used. Call it before that begins.',
        { cause },
      );
    });
  });
}

/** Returns whether the seed ran here, and not on another server. */
async function runSeed(
  database: Database,
  name: string,
  seed: (transaction: Knex) => unknown,
): Promise<boolean> {
  let isClaimed = false;
  try {
    await inKnexTransaction(database, async (inner) => {
      isClaimed = false;
      // The entry goes in first, so that a second server waits here and then finds it taken.
      await inner.run(sql('insert into formbinding_seeds (name) values (?)', name));
      isClaimed = true;
      await seed(inner.knex);
    });
  } catch (error) {
    if (isClaimed || database.failureOf(error)?.kind !== 'unique') throw error;
  }
  return isClaimed;
}

async function seedsDone(database: Database): Promise<unknown[]> {
  if (!(await database.inspect({ name: 'formbinding_seeds' }))) return [];
  return (await database.ask('select name from formbinding_seeds')).map(({ name }) => name);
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
  specs.push(...fileTableSpecs(Object.values(models).map(describe)));
  if (Object.values(models).map(describe).some(keepsHistory))
    specs.push(...tableSpecs([describe(HistoryRow)]));
  const created = (await hasDatabase(database)) ? [] : [await createDatabase(database, options)];
  const isEmpty = dryRun && created.length > 0;
  let changes: Omit<SchemaReport, 'seeds'>;
  if (dryRun) {
    const { steps, warnings } = isEmpty
      ? planSchema(database.dialect, specs, new Map())
      : await planFor(database, specs);
    changes = { statements: steps.map(({ statement }) => statement), warnings };
  } else {
    changes = await applyBesideCaller(database, specs);
  }
  forgetTables(database);
  const statements = [...created, ...changes.statements].map((text) => text.replaceAll(HIDDEN_MARK, '?'));
  const report: SchemaReport = { statements, warnings: changes.warnings, seeds: [] };

  const done = options.seeds && !isEmpty ? await seedsDone(database) : [];
  for (const [name, seed] of Object.entries(seeds)) {
    if (!done.includes(name) && (dryRun || (await runSeed(database, name, seed)))) report.seeds.push(name);
  }
  for (const statement of statements) log?.(`${statement};`);
  for (const note of [...report.seeds.map((name) => `seed: ${name}`), ...report.warnings])
    log?.(`-- ${note}`);
  return report;
}
