import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { run, startServer } from '../support/processes.js';

const CLI = resolve('dist/cli/main.js');

/** Gives each spec an empty folder, and the built command to run in it. */
export function useCli() {
  const servers = [];
  const cli = {
    folder: undefined,
    write(name, content) {
      mkdirSync(dirname(join(cli.folder, name)), { recursive: true });
      writeFileSync(join(cli.folder, name), content);
    },
    run: (...args) => run(process.execPath, [CLI, ...args], { cwd: cli.folder }),
    serve: async (...args) =>
      servers[servers.push(await startServer([CLI, 'serve', ...args], { cwd: cli.folder })) - 1],
  };
  beforeEach(() => void (cli.folder = mkdtempSync(join(tmpdir(), 'formbinding-'))));
  afterEach(async () => {
    await Promise.all(servers.splice(0).map((server) => server.stop()));
    rmSync(cli.folder, { recursive: true });
  });
  return cli;
}

/** A database with most of what a real one has. */
export async function createShop(knex) {
  await knex.schema.createTable('customers', (table) => {
    table.increments('id');
    table.string('full_name', 40).notNullable();
    table.integer('referred_by').unsigned().references('customers.id');
    table.enum('tier', ['basic', 'gold'], { useNative: true, enumName: 'tier' }).defaultTo('basic');
    table.binary('photo');
    table.specificType('place', 'point');
  });
  await knex.schema.createTable('order_lines', (table) => {
    table.integer('customer_id').unsigned().references('customers.id').onDelete('cascade');
    table.integer('line_no');
    table.specificType('price', 'decimal(8,2)');
    table.bigInteger('serial').defaultTo(5);
    table.primary(['customer_id', 'line_no']);
  });
  await knex.schema.createTable('audit log', (table) => table.text('entry'));
  await knex.raw('create view customer_names as select full_name from customers');
  await knex('customers').insert([
    { full_name: 'Baker', photo: Buffer.from([0, 255]) },
    { full_name: 'Carrier', referred_by: 1 },
  ]);
  await knex('order_lines').insert({ customer_id: 1, line_no: 1, price: 9.5 });
  await knex('audit log').insert([{ entry: 'twin' }, { entry: 'twin' }]);
}
