import { expect } from 'chai';
import { ensureSchema, Repository } from 'formbinding/server';
import { Customer, Order, Sample } from '../../store/contract-models.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

// That the default limits fit a small heap, and cost linear time, is measured in bench/bounds.js.

for (const kind of DATABASES) {
  describe(`the bounds of a request on ${kind}`, () => {
    const database = useDatabase(kind);
    const apiWith = (limits, more = {}) =>
      apiOf({ knex: database.knex, models: [Customer, Sample], limits, ...more });
    before(() => ensureSchema(database.knex, [Customer, Sample]));

    it('counts all rows together, at any depth, in JSON and in a form', async () => {
      const { call } = apiWith({ rows: 20 });
      const customer = { name: 'A', orders: Array(3).fill({ lines: [{}, {}] }) };
      const posted = Array.from({ length: 3 }, (_, at) => `orders[${at}][lines][0][quantity]=1`).join('&');
      const replies = [
        await call('POST', 'customers', [customer, customer]),
        await call('POST', 'customers', [customer, customer, customer]),
        await call('POST', 'customers', posted, { 'content-type': 'application/x-www-form-urlencoded' }),
      ];
      expect(replies.map(({ status, body }) => body.limit ?? status)).to.deep.equal([200, 'rows', 'rows']);
    });

    it('cuts a page of long records short, and HttpStore still reads them all', async () => {
      const samples = Array.from({ length: 12 }, (_, at) =>
        make(Sample, { text: `${at}`.padEnd(at % 2 ? 30_000 : 5, '.') }),
      );
      await new Repository(database.knex, Sample).saveAll(samples);
      const { call, storeOf } = apiWith({ readSize: 100_000 });
      const { body, headers } = await call('GET', 'samples');
      expect([body.length < 12, headers.get('link')]).to.deep.equal([
        true,
        `</api/samples?offset=${body.length}>; rel="next"`,
      ]);
      expect(await storeOf(Sample, 'samples').find()).to.deep.equal(samples);
      expect(await apiWith({ readSize: 35_000 }).storeOf(Sample, 'samples').find({ limit: 5 })).to.deep.equal(
        samples.slice(0, 5),
      );
    });

    it('names the limit where one record is too large', async () => {
      const orders = Array.from({ length: 300 }, () => new Order());
      const { id } = await new Repository(database.knex, Customer).save(
        make(Customer, { name: 'Large', orders }),
      );
      const { call } = apiWith({ readSize: 20_000 });
      for (const [method, body] of [['GET'], ['PATCH', { name: 'B' }], ['DELETE']])
        expect((await call(method, `customers/${id}`, body)).body.limit).to.equal('readSize');
    });

    it('answers in time where authorize does not, and then stores nothing', async () => {
      let allow;
      const authorize = () => answer;
      const answer = new Promise((resolve) => (allow = resolve));
      expect(
        (await apiWith({ timeout: 20 }, { authorize }).call('POST', 'customers', { name: 'Late' })).status,
      ).to.equal(503);
      allow(true);
      await apiWith({}).call('POST', 'customers', { name: 'After' });
      expect(await database.knex('customers').where({ name: 'Late' })).to.deep.equal([]);
    });
  });
}
