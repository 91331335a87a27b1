import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { createHandler, ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../support/databases.js';

const text = { type: 'string' };
const fields = { id: { key: true }, title: text, firstName: text, lastName: text };
const Employee = defineModel('Employee', fields, { table: 'employees' });
const ByTitle = defineModel('Employee', fields, { table: 'employees', text: ['title', 'lastName'] });
const saleOf = (Model) =>
  defineModel('Sale', { id: { key: true }, employeeId: { references: () => Model } }, { table: 'sales' });
const Sale = saleOf(Employee);

for (const kind of DATABASES) {
  describe(`a lookup's text on ${kind}`, () => {
    const database = useDatabase(kind);
    const texts = async (Model, query) =>
      (await new Repository(database.knex, Model).lookup('employeeId', query)).choices.map(
        ({ text }) => text,
      );
    before(async () => {
      await ensureSchema(database.knex, [Employee, Sale]);
      const people = ['Ann Lee', 'Bo Ek', 'Ann Lee', 'Ann Ek'].map((name) => {
        const [firstName, lastName] = name.split(' ');
        return Object.assign(new Employee(), { title: 'Clerk', firstName, lastName });
      });
      await new Repository(database.knex, Employee).saveAll(people);
    });

    it("is a person's names, with the key where those repeat", async () => {
      expect(await texts(Sale)).to.deep.equal(['Ann Ek', 'Ann Lee (1)', 'Ann Lee (3)', 'Bo Ek']);
    });

    it('is the same when only some values are asked for', async () => {
      expect(await texts(Sale, { values: [3, '4', 'none', 99] })).to.deep.equal(['Ann Ek', 'Ann Lee (3)']);
    });

    it('can be chosen by the class', async () => {
      expect(await texts(saleOf(ByTitle), { values: [2] })).to.deep.equal(['Clerk Ek (2)']);
    });

    it('tells nothing of a twin that the request may not see', async () => {
      const authorize = (_, Model) => Model !== Employee || { where: { id: { lt: 3 } } };
      const handler = createHandler({ knex: database.knex, models: [Sale, Employee], authorize });
      const ask = (values) =>
        handler(new Request(`http://localhost/api/sales/$lookup?path=employeeId&values=${values}`));
      expect((await (await ask('[1,3]')).json()).choices).to.deep.equal([{ value: 1, text: 'Ann Lee' }]);
      expect((await ask('[{}]')).status).to.equal(400);
    });
  });
}
