import type { Knex } from 'knex';
import { invoicingModels } from '../invoices/models.js';
import { invoicing } from '../invoices/seed.js';
import { Customer, models, Order, OrderLine, Organisation, Product, State } from '../models.js';
import { make, store } from './records.js';

/** The classes of all the samples. */
export const allModels = [...models, ...invoicingModels];

const STATES =
  'AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,DE Delaware,' +
  'FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,IA Iowa,KS Kansas,KY Kentucky,' +
  'LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,' +
  'MO Missouri,MT Montana,NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,' +
  'NY New York,NC North Carolina,ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,' +
  'RI Rhode Island,SC South Carolina,SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,' +
  'VA Virginia,WA Washington,WV West Virginia,WI Wisconsin,WY Wyoming';

const named = (...names: string[]) => names.map((name) => ({ name }));

async function examples(knex: Knex): Promise<void> {
  const organisations = await store(
    knex,
    Organisation,
    named('Example Bakery', 'Example Freight', 'Example Library'),
  );
  const products = await store(
    knex,
    Product,
    named('Paper, A4', 'Envelopes', 'Ink cartridge', 'Desk lamp', 'Binder'),
  );
  const line = (product: number, quantity: number, price: string) =>
    make(OrderLine, { productId: products[product]!.id, quantity, price });
  const customer = (
    lastName: string,
    at: number,
    city: string,
    state: string,
    zipCode: string,
    orders: Partial<Order>[],
  ) => ({
    ...{
      firstName: 'Sample',
      lastName,
      email: `${lastName.toLowerCase()}@example.com`,
      organisation: organisations[at]!.id,
    },
    ...{
      address: `${at + 1} Main Street`,
      city,
      state,
      zipCode,
      orders: orders.map((order) => make(Order, order)),
    },
  });
  await store(knex, Customer, [
    customer('Baker', 0, 'Boston', 'MA', '02134', [
      { ordered: '2024-02-29', status: 'paid', lines: [line(0, 10, '4.90'), line(2, 2, '31.50')] },
      { ordered: '2024-07-01', lines: [line(3, 1, '48.00')] },
    ]),
    customer('Carrier', 1, 'Portland', 'OR', '97205', [
      { ordered: '2024-05-14', status: 'shipped', lines: [line(1, 500, '0.12')] },
    ]),
    customer('Reader', 2, 'Austin', 'TX', '78701', []),
  ]);
}

/** Each runs once for a database, by its name. */
export const seeds = {
  states: (knex: Knex) =>
    store(
      knex,
      State,
      STATES.split(',').map((entry) => ({ code: entry.slice(0, 2), name: entry.slice(3) })),
    ),
  examples,
  invoicing,
};
