import { existsSync } from 'node:fs';
import { connect } from 'formbinding/server';

if (existsSync('.env')) process.loadEnvFile();

// mysql://user:password@host/name, postgres://… (with `npm install pg`), or the path of a SQLite file.
export const knex = connect(process.env.DATABASE_URL ?? 'data.sqlite');
