import type { Knex } from 'knex';

// A garden supplier's database, with what makes real ones awkward: names with spaces and capitals, TEXT for every
// text, keys of two parts and of none, a link table with no key, BLOBs, passwords, and views that no longer work.

async function createPeople(knex: Knex): Promise<void> {
  await knex.schema.createTable('Employees', (table) => {
    table.increments('EmployeeID');
    table.text('Title');
    table.text('FirstName').notNullable();
    table.text('LastName').notNullable();
    table.integer('ReportsTo').unsigned().references('Employees.EmployeeID').onDelete('set null');
    table.text('Hired');
    table.text('password_hash');
    table.binary('Photo');
    table.binary('Contract');
    table.text('Notes');
  });
  await knex.schema.createTable('customers', (table) => {
    table.string('code', 8).primary();
    table.text('company_name').notNullable();
    for (const name of ['street', 'postal_code', 'city', 'phone']) table.text(name);
    table.boolean('On Hold').notNullable().defaultTo(false);
    table.text('remarks');
  });
}

async function createGoods(knex: Knex): Promise<void> {
  await knex.schema.createTable('products', (table) => {
    table.increments('id');
    table.string('name', 60).notNullable();
    table.specificType('unit_price', 'decimal(8,2)');
    table.integer('in_stock').notNullable().defaultTo(0);
    table.binary('picture');
  });
  await knex.schema.createTable('tags', (table) => {
    table.increments('id');
    table.string('label', 30).notNullable().unique();
  });
  await knex.schema.createTable('products_tags', (table) => {
    table.integer('product_id').unsigned().notNullable().references('products.id');
    table.integer('tag_id').unsigned().notNullable().references('tags.id');
  });
}

async function createSales(knex: Knex): Promise<void> {
  await knex.schema.createTable('orders', (table) => {
    table.increments('id');
    table.string('customer_code', 8).notNullable().references('customers.code').onDelete('cascade');
    table.integer('taken_by').unsigned().references('Employees.EmployeeID');
    table.integer('packed_by').unsigned().references('Employees.EmployeeID').onDelete('set null');
    table.date('ordered');
    table.enum('status', ['open', 'packed', 'sent']).notNullable().defaultTo('open');
    table.specificType('freight', 'decimal(8,2)');
    table.specificType('total', 'decimal(10,2)');
  });
  await knex.schema.createTable('Order Lines', (table) => {
    table.integer('order_id').unsigned().notNullable().references('orders.id').onDelete('cascade');
    table.integer('line').notNullable();
    table.integer('product_id').unsigned().notNullable().references('products.id');
    table.integer('quantity').notNullable().defaultTo(1);
    table.specificType('amount', 'decimal(10,2)');
    table.primary(['order_id', 'line']);
  });
  await knex.schema.createTable('order_notes', (table) => {
    table.increments('id');
    table.integer('order_id').unsigned().references('orders.id').onDelete('set null');
    table.text('note');
  });
  await knex.schema.createTable('audit log', (table) => table.text('entry'));
}

export async function createTables(knex: Knex): Promise<void> {
  for (const create of [createPeople, createGoods, createSales]) await create(knex);
  const sales = knex('orders').select('customer_code').sum({ sales: 'total' }).groupBy('customer_code');
  await knex.schema.createView('Sales by Customer', (view) => view.as(sales));
}

/** SQLite and MariaDB let a table be dropped from under a view. */
export async function createBrokenView(knex: Knex): Promise<void> {
  await knex.schema.createTable('suppliers', (table) => table.text('name'));
  await knex.schema.createView('old_suppliers', (view) => view.as(knex('suppliers').select('name')));
  await knex.schema.dropTable('suppliers');
}
