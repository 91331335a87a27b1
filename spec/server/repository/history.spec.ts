import { expect } from 'chai';
import { bindable, defineModel, model, ValidationError } from 'formbinding';
import { ensureSchema, hooksFor, modelsFromDatabase, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

@model({ table: 'labels' })
class Label {
  @bindable({ key: true }) id?: number;
  @bindable() name = '';
}

@model({ table: 'clauses', history: true })
class Clause {
  @bindable({ key: true }) id?: number;
  @bindable() text = '';
}

@model({ table: 'deals', history: true })
class Deal {
  @bindable({ key: true }) id?: number;
  @bindable() owner = 'ada';
  @bindable() title = '';
  @bindable() password = '';
  @bindable({ list: 'integer', references: () => Label, through: 'deal_labels' }) labels: number[] = [];
  @bindable({ list: () => Clause, foreignKey: 'dealId' }) clauses: Clause[] = [];
  @bindable({ type: 'attachment' }) scan = null;
  @bindable({ stamp: 'updatedBy' }) editor?: string;
}

const actions = (entries) => entries.map(({ action }) => action);

for (const kind of DATABASES) {
  describe(`history on ${kind}`, () => {
    const database = useDatabase(kind);
    const models = [Deal, Label];
    let deals;
    const storeFor = (grant) =>
      apiOf({ knex: database.knex, models, authorize: (_, Model) => Model !== Deal || grant }).storeOf(
        Deal,
        'deals',
      );
    before(async () => {
      await ensureSchema(database.knex, models);
      deals = new Repository(database.knex, Deal, { user: { id: 'ada' } });
      await new Repository(database.knex, Label).saveAll([new Label(), new Label()]);
    });

    it('has links and files, and brings them back with their record', async () => {
      const deal = await deals.save(make(Deal, { labels: [1], scan: new File(['signed'], 'a.txt') }));
      const { id } = await deals.save(Object.assign(deal, { labels: [1, 2] }));
      expect((await deals.history(id))[0].changes).to.deep.equal([{ path: 'labels', from: [1], to: [1, 2] }]);
      await deals.delete(deal);
      await storeFor({ hide: ['scan', 'labels'] }).undelete(id);
      expect((await deals.get(id)).labels).to.deep.equal([1, 2]);
      expect(await (await deals.download(id, 'scan')).text()).to.equal('signed');
    });

    it('is rolled back with its write', async () => {
      const deal = await deals.save(new Deal());
      const refuse = () => Promise.reject(new ValidationError([{ path: '', code: 'no', message: 'No.' }]));
      const hooks = [hooksFor(Deal, { saved: refuse })];
      await rejection(
        new Repository(database.knex, Deal, { hooks }).save(Object.assign(deal, { title: 'a' })),
      );
      await rejection(
        database.knex.transaction((trx) => new Repository(trx, Deal).delete(deal).then(refuse)),
      );
      expect(actions(await deals.history(deal.id))).to.deep.equal(['create']);
    });

    it('starts from what is stored, after a write made outside the library', async () => {
      const { id } = await deals.save(make(Deal, { title: 'a' }));
      await database.knex('deals').where({ id }).update({ title: 'b' });
      await deals.save(Object.assign(await deals.get(id), { title: 'c' }));
      const entries = await deals.history(id);
      expect([entries.length, entries[0].changes]).to.deep.equal([
        2,
        [{ path: 'title', from: 'b', to: 'c' }],
      ]);
    });

    it('is kept for a detail too, where its own class asks', async () => {
      const deal = await deals.save(make(Deal, { clauses: [new Clause()] }));
      const [{ id }] = deal.clauses;
      await deals.save(Object.assign(deal, { title: 'a' }));
      await deals.save(Object.assign(deal, { clauses: [] }));
      expect(actions(await new Repository(database.knex, Clause).history(id))).to.deep.equal([
        'delete',
        'create',
      ]);
    });

    it('has no password in its table, which is not taken for a user’s', async () => {
      const deal = await deals.save(make(Deal, { password: 'hunter2' }));
      await deals.delete(Object.assign(deal, { title: 'a' }));
      expect(JSON.stringify(await database.knex('formbinding_history')))
        .to.include('"deals"')
        .and.not.include('hunter2');
      expect(Object.keys(await modelsFromDatabase(database.knex)).join()).to.not.match(/history/i);
    });

    it('opens after its class has changed', async () => {
      const deal = await deals.save(make(Deal, { title: 'a' }));
      await deals.save(Object.assign(deal, { title: 'b', owner: 'bob' }));
      const fields = {
        id: { key: true },
        owner: { type: 'string' },
        title: { type: 'string', control: 'password' },
      };
      const Later = defineModel('Later', fields, { table: 'deals', history: true });
      const [entry] = await new Repository(database.knex, Later).history(deal.id);
      expect(entry.changes).to.deep.equal([{ path: 'owner', from: 'ada', to: 'bob' }]);
    });

    it('shows a user only the time when the record was theirs, and only while it is', async () => {
      const deal = await deals.save(make(Deal, { title: 'secret' }));
      await deals.save(Object.assign(deal, { owner: 'bob', title: 'a' }));
      const { id } = await deals.save(Object.assign(deal, { title: 'b' }));
      const [adas, bobs] = ['ada', 'bob'].map((owner) => storeFor({ where: { owner }, hide: ['editor'] }));
      expect(await adas.history(id)).to.deep.equal([]);
      expect((await bobs.history(id)).map(({ user, changes }) => [user, changes])).to.deep.equal([
        [null, [{ path: 'title', from: 'a', to: 'b' }]],
      ]);
      await deals.delete(deal);
      expect(await rejection(adas.undelete(id))).to.include({ status: 404 });
      expect(await rejection(storeFor(false).history(id))).to.include({ status: 403 });
      expect((await bobs.undelete(id)).title).to.equal('b');
    });

    it('says so where a class keeps none, or a key is malformed', async () => {
      const { call } = apiOf({ knex: database.knex, models });
      expect((await call('GET', 'labels/$history?key=[1]')).body.detail).to.include(
        '@model({ history: true })',
      );
      for (const query of ['', '?key=1', '?key=[[1]]', '?key=[', '?key=[1]&offset=-1'])
        expect((await call('GET', `deals/$history${query}`)).status).to.equal(400, query);
      for (const key of ['[null]', '[{}]', '["x"]', '[1e99]'])
        expect((await call('GET', `deals/$history?key=${key}`)).body).to.deep.equal([], key);
    });
  });
}
