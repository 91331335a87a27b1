import { IsNotEmpty, MaxLength } from 'class-validator';
import { bindable, model } from 'formbinding';
import { createHandler, ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { eventually } from '../../support/chromium.js';
import { useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';
import { CLASS_API, ONE_SCRIPT, PATIENCE, useSite } from './site.js';

@model({ table: 'lines' })
class Line {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() item = '';
}

@model({ table: 'orders' })
class Order {
  @bindable({ key: true }) id?: number;
  @bindable() note = '';
  @bindable() @IsNotEmpty() @MaxLength(8) code = 'A';
  @bindable({ type: 'date' }) born = null;
  @bindable({ type: 'datetime' }) starts = null;
  @bindable({ type: 'time' }) opens = null;
  @bindable({ type: 'string' }) phone = null;
  @bindable({ list: () => Line, foreignKey: 'orderId' }) lines = [];
}

/** The two ways to make an editor of a form. Each leaves it in `window.ready`. */
export const WAYS = {
  'the class API': `${CLASS_API}<script>ready = loadModel('/api/orders').then((Order) =>
    new FormBinder(document.forms[0], Order, new HttpStore(Order, '/api/orders')))</script>`,
  'the one script': `${ONE_SCRIPT.replace('>', ' data-selector="form" data-url="/api/orders">')}
    <script>ready = new Promise((resolve) => addEventListener('load', () => resolve(FormBinding.of(document.forms[0]))))</script>`,
};

export const soon = (read, expected) => eventually(read, expected, PATIENCE);

/** Gives a suite pages that edit orders in a real database. */
export function useOrders() {
  const [site, database] = [useSite(), useDatabase('SQLite')];
  let repository;
  const orders = {
    site,
    /** Answers `/api/check`. */
    check: undefined,
    async add({ lines = [], ...values } = {}) {
      const order = make(Order, { ...values, lines: lines.map((item) => make(Line, { item })) });
      await repository.save(order);
      return order.id;
    },
    stored: async (id, name) => (await repository.get(id))[name],
    load: (id) => site.page.evaluate((key) => editor.load(key), id),
    async open(way, html, id) {
      const page = await site.open(html + WAYS[way]);
      await page.evaluate(async () => void (window.editor = await ready));
      await orders.load(id);
      return page;
    },
  };
  before(async () => {
    await ensureSchema(database.knex, [Order]);
    repository = new Repository(database.knex, Order);
    const api = toNodeListener(
      createHandler({ knex: database.knex, models: [Order], authorize: () => true }),
    );
    site.api = (request, response) =>
      (request.url.startsWith('/api/check') ? orders.check : api)(request, response);
  });
  return orders;
}
