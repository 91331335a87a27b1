import type { Knex } from 'knex';

// Made-up rows, the same on every run.

const FIRST_NAMES = ['Ann', 'Björn', 'Chloé', 'Dev', 'Ann', 'Femi'];
const LAST_NAMES = ['Lee', 'Åberg', 'Marchand', 'Rao', 'Lee', "O'Neill"];
const PLACES = [
  'Alder',
  'Birch',
  'Cedar',
  'Elm',
  'Fern',
  'Hazel',
  'Holly',
  'Ivy',
  'Juniper',
  'Larch',
  'Linden',
  'Maple',
  'Myrtle',
  'Oak',
  'Rowan',
  'Willow',
];
const GROUNDS = ['Hill', 'Lane', 'Park', 'Vale'];
const TRADES = ['Nursery', 'Gardens', 'Florists', 'Landscapes'];
const CITIES = ['Bath', 'Cork', 'Gent', 'Graz', 'Lyon', 'Malmö', 'Porto'];
const GOODS = ['seeds', 'sapling', 'hedge pack'];
const TAGS = ['Evergreen', 'Flowering', 'Hardy', 'Native', 'Shade', 'Wet soil'];
const FIRST_ORDER = 10_248;
const ORDER_COUNT = 600;

const pick = <T>(list: T[], at: number) => list[at % list.length]!;
const rowsOf = <T>(length: number, make: (at: number) => T) => Array.from({ length }, (_, at) => make(at));
const money = (cents: number) => (cents / 100).toFixed(2);
const priceOf = (product: number) => 250 + ((product * 735) % 4000);
const codeOf = (customer: number) => `C${1001 + customer}`;

/** A BMP file of a coloured disc. */
function picture(seed: number): Buffer {
  const side = 64;
  const header = Buffer.alloc(54);
  header.write('BM');
  const sizes = {
    2: header.length + side * side * 3,
    10: header.length,
    14: 40,
    18: side,
    22: side,
    26: 1 + (24 << 16),
  };
  for (const [offset, value] of Object.entries(sizes)) header.writeUInt32LE(value, Number(offset));
  const colour = [60 + ((seed * 53) % 140), 130 + ((seed * 31) % 90), 40 + ((seed * 97) % 160)];
  const isInDisc = (at: number) => Math.hypot((at % side) - side / 2, at / side - side / 2) < side * 0.4;
  const pixels = rowsOf(side * side, (at) => (isInDisc(at) ? colour : [240, 244, 244]));
  return Buffer.concat([header, Buffer.from(pixels.flat())]);
}

const employee = (at: number) => ({
  Title: at ? 'Sales Representative' : 'Owner',
  FirstName: FIRST_NAMES[at],
  LastName: LAST_NAMES[at],
  ReportsTo: at ? 1 : null,
  Hired: `201${at}-03-1${at}`,
  password_hash: `not-a-real-hash-${at}`,
  Photo: picture(at),
  Contract: Buffer.from(`Contract number ${at + 1}`),
  Notes: at ? null : 'Founded the firm.\nKeeps the keys to the glasshouse.',
});

const customer = (at: number) => ({
  code: codeOf(at),
  company_name: `${pick(PLACES, at)} ${pick(GROUNDS, at >> 4)} ${pick(TRADES, (at >> 6) + at)}`,
  street: `${1 + ((at * 7) % 90)} ${pick(PLACES, at * 5)} Road`,
  postal_code: `0${1000 + at * 13}`,
  city: pick(CITIES, at),
  phone: `555 01${`${at % 100}`.padStart(2, '0')}`,
  'On Hold': at % 17 === 5,
});

const product = (at: number) => ({
  name: `${pick(PLACES, at)} ${pick(GOODS, at >> 4)}`,
  unit_price: money(priceOf(at)),
  in_stock: (at * 37) % 120,
  picture: picture(at),
});

function linesOf(order: number) {
  return rowsOf(1 + ((order + 2) % 4), (line) => {
    const goods = (order * 7 + line * 11) % 48;
    const quantity = 1 + ((order + line * 5) % 12);
    return {
      order_id: FIRST_ORDER + order,
      line: line + 1,
      product_id: goods + 1,
      quantity,
      amount: money(priceOf(goods) * quantity),
    };
  });
}

const order = (at: number) => ({
  id: FIRST_ORDER + at,
  customer_code: codeOf((at * 37) % 250),
  taken_by: 1 + (at % 5),
  packed_by: at % 3 ? 6 : null,
  ordered: new Date(Date.UTC(2024, 0, 1 + Math.floor(at / 2))).toJSON().slice(0, 10),
  status: at % 3 ? pick(['sent', 'sent', 'packed'], at >> 1) : 'open',
  freight: money(490 + (at % 9) * 150),
  total: linesOf(at)
    .reduce((sum, { amount }) => sum + Number(amount), 0)
    .toFixed(2),
});

export async function addRows(knex: Knex): Promise<void> {
  const rows = {
    Employees: rowsOf(FIRST_NAMES.length, employee),
    customers: rowsOf(250, customer),
    products: rowsOf(48, product),
    tags: TAGS.map((label) => ({ label })),
    products_tags: rowsOf(96, (at) => ({ product_id: 1 + (at >> 1), tag_id: 1 + ((at * 5) % TAGS.length) })),
    orders: rowsOf(ORDER_COUNT, order),
    'Order Lines': rowsOf(ORDER_COUNT, linesOf).flat(),
    order_notes: [{ order_id: FIRST_ORDER, note: 'Leave it by the side gate.' }],
    'audit log': [{ entry: 'Backup made' }, { entry: 'Backup made' }],
  };
  for (const [table, list] of Object.entries(rows)) await knex.batchInsert(table, list as object[], 100);
}
