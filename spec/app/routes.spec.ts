import { expect } from 'chai';
import { loadModel } from 'formbinding';
import { readCsv } from 'formbinding/csv';
import { readXlsx } from 'formbinding/xlsx';
import { DATABASES } from '../support/databases.js';
import { useServedSample } from './app-kit.js';

for (const kind of DATABASES) {
  describe(`the database application's routes on ${kind}`, function () {
    this.timeout(40_000);
    const served = useServedSample(kind);
    const ask = (route, parameters, items = undefined, headers = {}) =>
      fetch(
        `${served.url}/_formbinding/${route}?${new URLSearchParams(parameters)}`,
        items && { method: 'POST', body: JSON.stringify(items), headers },
      );
    const preview = async (table, keys) => {
      const { consequences } = await (await ask('delete-preview', { table }, keys)).json();
      return consequences.map(({ effect, table: other, count }) => `${effect} ${other} ${count}`).sort();
    };

    it('foretells a delete through every foreign key, and is right', async () => {
      const count = async (table) => Number((await served.knex(table).count({ n: '*' }))[0].n);
      expect(await preview('Employees', [[1]])).to.deep.equal(['blocks orders 120', 'clears Employees 5']);
      expect(await preview('tags', [[1]])).to.deep.equal(['deletes products_tags 16']);
      const foretold = await preview('customers', [['C1001'], ['C1002']]);
      for (const code of ['C1001', 'C1002'])
        await fetch(`${served.url}/api/customers/${code}`, { method: 'DELETE' });
      expect(foretold).to.deep.equal([
        'clears order_notes 1',
        `deletes Order Lines ${1500 - (await count('Order Lines'))}`,
        `deletes orders ${600 - (await count('orders'))}`,
      ]);
    });

    it('exports what is filtered, in its order, as files that read back the same', async () => {
      const Order = await loadModel(`${served.url}/api/orders`);
      const query = { where: { status: 'sent' }, orderBy: { total: 'desc' } };
      const expected = await (
        await fetch(`${served.url}/api/orders?where={"status":"sent"}&orderBy={"total":"desc"}`)
      ).json();
      for (const [format, read] of Object.entries({ csv: readCsv, xlsx: readXlsx })) {
        const reply = await ask('export', { table: 'orders', format, query: JSON.stringify(query) });
        const { rows, issues } = await read(await reply.blob(), Order);
        expect([JSON.parse(JSON.stringify(rows)), issues]).to.deep.equal([expected, []]);
        expect(reply.headers.get('content-length')).to.equal(null);
      }
      const people = await (await ask('export', { table: 'Employees', format: 'csv' })).text();
      expect(people).to.contain('Marchand').and.not.contain('hash');
    });

    it('sends a picture as one, and any other BLOB only as a download', async () => {
      const blob = (path, more = {}) => ask('blob', { table: 'Employees', key: 3, path, ...more });
      const [photo, contract] = [await blob('photo', { as: 'picture' }), await blob('contract')];
      expect([photo.headers.get('content-type'), (await photo.blob()).size]).to.deep.equal([
        'image/bmp',
        12_342,
      ]);
      expect([contract.headers.get('content-disposition'), await contract.text()]).to.satisfy(
        ([disposition, text]) => disposition.startsWith('attachment') && text === 'Contract number 3',
      );
      const others = [blob('contract', { as: 'picture' }), blob('passwordHash'), blob('photo', { key: 99 })];
      expect((await Promise.all(others)).map(({ status }) => status)).to.deep.equal([204, 404, 404]);
    });

    it('says why a view fails', async () => {
      const { detail } = await (await ask('table', { table: 'old_suppliers' })).json();
      expect(detail)
        .to.match(/no such table|references invalid table|division by zero/)
        .and.not.match(/select/);
    });

    it('refuses what is not meant for it, and says why', async () => {
      const replies = [
        ask('table', { table: 'none' }),
        ask('gather', {}, ['/api/orders/10300']),
        ask('delete-preview', { table: 'orders' }, [['x']]),
        ask('export', { table: 'orders', format: 'csv', query: '{"where":{"none":1}}' }),
        ask('text', { table: 'orders' }, ['none']),
        ask('text', { table: 'orders' }, ['status'], { 'sec-fetch-site': 'cross-site' }),
      ];
      expect((await Promise.all(replies)).map(({ status }) => status)).to.deep.equal([
        404, 400, 400, 400, 400, 403,
      ]);
    });
  });
}
