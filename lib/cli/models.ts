import { writeFileSync } from 'node:fs';
import { Database } from '../server/connection/database.js';
import { readSchema, type TableOutline } from '../server/schema/read-schema.js';
import { CliError } from './cli-error.js';
import { modelSource } from './model-source.js';
import { describeUrl, openDatabase } from './open-database.js';
import { schemaChoiceOf, type SchemaFlags } from './schema-choice.js';

/** A database's tables. Throws where it has none. */
export async function outlinesOf(db: string, flags: SchemaFlags): Promise<TableOutline[]> {
  const knex = await openDatabase(db);
  const outlines = await readSchema(new Database(knex), schemaChoiceOf(flags)).finally(() => knex.destroy());
  if (outlines.length) return outlines;
  throw new CliError(
    `${describeUrl(db)} has no tables${flags.schema ? ` in ${flags.schema.join(', ')}` : ''}.`,
  );
}

/** Writes a database's tables as decorated classes. Resolves to the exit code. */
export async function models({
  db,
  out,
  ...flags
}: { db: string; out?: string } & SchemaFlags): Promise<number> {
  const outlines = await outlinesOf(db, flags);
  const source = modelSource(outlines);
  if (!out) process.stdout.write(source);
  else {
    try {
      writeFileSync(out, source, { flag: 'wx' });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new CliError(
        code === 'EEXIST'
          ? `${out} exists, and may have been edited. Remove it, or name another file.`
          : `Cannot write ${out} (${code}).`,
      );
    }
    console.error(`Wrote ${outlines.length} classes to ${out}.`);
  }
  return 0;
}
