#!/usr/bin/env node
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { UsageError } from './cli-error.js';

const HELP = `Usage: formbinding <command> [options]

  init [FOLDER]                 Write a small application that runs. It overwrites nothing
  init [FOLDER] --db URL        The same, with a class, a grid and a form for each table
  init [FOLDER] PAGE.html       The same, from the page's form. It takes the options of serve PAGE.html

  serve PAGE.html               Make the page's form an editor of a table that is made from it
    --db URL                    Default: a SQLite file beside the page
    --table NAME                Default: the page's name
    --form SELECTOR             Default: the form with the most controls
  serve --db URL                Browse and edit a database, without altering its schema
    --models FILE               Use the classes that this file exports
  either serve
    --read-only                 Refuse every write
    --port N                    Default: $PORT or 3000
    --host ADDRESS              Default: 127.0.0.1. Any but a loopback address needs a token
    --token TEXT                Default: $FORMBINDING_TOKEN

  models --db URL               Print a decorated class for each table
    --out FILE                  Write them to a new file instead
  init --db, serve --db and models
    --schema NAME               A PostgreSQL schema; may be repeated. Default: all but the system's
    --instants                  Take DATETIME and timestamp columns for UTC, not for local clock times

  check PAGE.html --models FILE Report what binds. Fails on a tie or an unbound required property
    --model NAME                Default: the class that fits best
    --form SELECTOR             Default: the form with the most controls
    --guess                     Count guesses as bound, as the option guess: true does

  -h, --help   -v, --version

URL is mysql://user:password@host/name, postgres://…, or the path of a SQLite file.
Exit codes: 0 done, 1 failed or check found problems, 2 wrong command line.`;

const text = { type: 'string' } as const;
const OPTIONS = {
  db: text,
  table: text,
  form: text,
  models: text,
  model: text,
  out: text,
  schema: { type: 'string', multiple: true },
  instants: { type: 'boolean' },
  port: text,
  host: text,
  token: text,
  'read-only': { type: 'boolean' },
  guess: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;
const ACCEPTED = new Map([
  ['init', ['db', 'table', 'form', 'schema', 'instants']],
  ['serve', ['db', 'table', 'form', 'models', 'read-only', 'port', 'host', 'token', 'schema', 'instants']],
  ['models', ['db', 'out', 'schema', 'instants']],
  ['check', ['models', 'model', 'form', 'guess']],
]);

function misuse(message: string): never {
  throw new UsageError(message);
}

function parse() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Node goes on with advice about `--`, which would not help here.
    return misuse((error as Error).message.replace(/\. To specify.*/s, '.'));
  }
}

function version(): string {
  return (createRequire(import.meta.url)('../../package.json') as { version: string }).version;
}

/** Each command is loaded only when it is asked for, so that `--help` answers at once. */
async function run(): Promise<number> {
  const { values, positionals } = parse();
  const [command, file, extra] = positionals;
  if (values.help || values.version) {
    console.log(values.help ? HELP : version());
    return 0;
  }
  if (!command) misuse('A command is needed. Use init, serve, models or check.');
  const accepted = ACCEPTED.get(command);
  if (!accepted) misuse(`There is no command "${command}". Use init, serve, models or check.`);
  const stray = Object.keys(values).find((name) => !accepted.includes(name));
  if (stray) misuse(`${command} takes no --${stray}.`);
  if (command === 'init') {
    const { init } = await import('./init/init.js');
    return init(positionals.slice(1), values);
  }
  if (command === 'models' ? file : extra)
    misuse(`${command} does not know what to do with "${extra ?? file}".`);
  if (command === 'serve') {
    const { serve } = await import('./serve/serve.js');
    return serve(file, values);
  }
  if (command === 'models') {
    if (values.db === undefined) misuse('models needs --db URL.');
    const { models } = await import('./models.js');
    return models({ ...values, db: values.db });
  }
  if (values.models === undefined) misuse('check needs --models FILE, which exports your classes.');
  if (file === undefined) misuse('check needs a page: "check form.html --models FILE".');
  const { check } = await import('./check.js');
  return check(file, { ...values, models: values.models });
}

try {
  process.exitCode = await run();
} catch (error) {
  const isUsage = error instanceof UsageError;
  console.error(`formbinding: ${(error as Error).message}${isUsage ? '\nSee formbinding --help.' : ''}`);
  process.exitCode = isUsage ? 2 : 1;
}
