import { createServer } from 'node:http';
import { Transform } from 'class-transformer';
import { IsNotEmpty } from 'class-validator';
import { defineModel } from 'formbinding';
import { connect, createHandler, toNodeListener } from 'formbinding/server';

const id = { key: true };
const fields = (count, field) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, field()]));

const Row = defineModel('Row', { id, note: { default: '' }, count: { type: 'integer' } }, { table: 'rows' });
const Strict = defineModel('Strict', {
  ...fields(9, () => ({ default: '', rules: [IsNotEmpty()] })),
  strict: { list: () => Strict },
});
const Wide = defineModel(
  'Wide',
  { id, ...fields(100, () => ({ type: 'integer', default: 0 })) },
  { table: 'wides' },
);
const Master = defineModel(
  'Master',
  {
    id,
    name: { default: '', rules: [Transform(({ value }) => value.trim())] },
    text: { type: 'text' },
    amount: { type: 'decimal' },
    data: { type: 'json' },
    strict: { list: () => Strict },
    rows: { list: () => Row, foreignKey: 'master' },
  },
  { table: 'masters' },
);
export const models = [Master, Wide];

if (process.env.LISTEN) {
  const handler = createHandler({ knex: connect(process.env.DATABASE_URL), models, authorize: () => true });
  const server = createServer(toNodeListener(handler)).listen(0, '127.0.0.1', () =>
    console.log(`http://127.0.0.1:${server.address().port}`),
  );
}
