import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import { Min } from 'class-validator';
import knexFactory from 'knex';
import { defineModel } from 'formbinding';
import { connect, ensureSchema, hooksFor, knexConfig } from 'formbinding/server';
import { statementsOf, useDatabase } from '../../support/databases.js';
import { brief } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

const isLoneCommit = (text) => /^(begin not atomic|with formbinding_updated)/.test(text);

for (const kind of ['MariaDB', 'PostgreSQL']) {
  describe(`an update with no lock, on ${kind}`, () => {
    const database = useDatabase(kind);
    /** Runs once, between a save's read and its write. */
    let meanwhile;
    const pauses = {
      name: 'pauses',
      test() {
        const job = meanwhile;
        meanwhile = undefined;
        return job ? job().then(() => true) : true;
      },
    };
    const withinCredit = { name: 'withinCredit', test: (owed, { credit }) => owed <= credit };
    const Team = defineModel('Team', { id: { key: true }, name: { default: '' } }, { table: 'teams' });
    const Account = defineModel(
      'Account',
      {
        id: { key: true },
        owner: { default: '', rules: [pauses] },
        code: { type: 'string', unique: true },
        note: { type: 'text' },
        credit: { type: 'integer', default: 0 },
        owed: { type: 'integer', default: 0, rules: [Min(0), withinCredit] },
        seen: { type: 'datetime' },
        teamId: { type: 'integer', references: () => Team },
      },
      { table: 'accounts' },
    );
    const models = [Account, Team];
    let knex, other;
    const stored = () => other('accounts').where({ id: 1 }).first();
    const entries = async () => (await other('formbinding_requests')).length;
    const change = (values) => other('accounts').where({ id: 1 }).update(values);
    const owe = (owed, was = 0) => ({ owed, $was: { owed: was } });
    /** Sends a PATCH, and gives its reply with the statements that it took. */
    async function patch(body, { key = `${Math.random()}`, path = 'accounts/1', ...options } = {}) {
      const { call } = apiOf({ knex, models, ...options });
      let reply;
      const statements = await statementsOf(options.knex ?? knex, async () => {
        reply = await call('PATCH', path, body, key ? { 'idempotency-key': key } : {});
      });
      return { ...reply, statements, wasTried: statements.some(isLoneCommit) };
    }

    before(async () => {
      ({ knex } = database);
      other = connect(database.url);
      await ensureSchema(knex, models);
      await knex('teams').insert([{ name: 'mine' }, { name: 'theirs' }]);
      await patch({});
    });
    beforeEach(async () => {
      for (const table of ['accounts', 'formbinding_requests']) await knex(table).delete();
      await knex('accounts').insert([
        { id: 1, owner: 'Ada', code: 'a', credit: 10, owed: 0, seen: new Date(1.7e12 + 123) },
        { id: 2, owner: 'Bob', code: 'b', credit: 10, owed: 0, seen: null },
      ]);
    });
    after(() => other?.destroy());

    it('is committed in two round trips, with its entry in the log', async () => {
      const note = "it's; end; commit; -- ? $1 \\";
      const { body, statements } = await patch({ ...owe(5), note });
      expect(statements.filter((text) => /accounts|^begin|^commit|^insert/.test(text))).to.have.length(2);
      expect(body).to.include({ id: 1, owner: 'Ada', owed: 5, note });
      expect(await stored()).to.include({ note });
      expect(await other('formbinding_requests').pluck('result')).to.deep.equal(['[{"id":1}]']);
    });

    it('needs no Idempotency-Key', async () => {
      const { wasTried, statements } = await patch(owe(5), { key: '' });
      expect([wasTried, statements.length, +(await stored()).owed, await entries()]).to.deep.equal([
        true,
        2,
        5,
        0,
      ]);
    });

    describe('among others that arrive with it', () => {
      /** Sends some PATCHes at once, each `[id, body, headers]`, and gives their replies and the reads of rows. */
      async function patchAll(requests, options = {}) {
        const { call } = apiOf({ knex, models, ...options });
        let replies;
        const statements = await statementsOf(knex, async () => {
          replies = await Promise.all(
            requests.map(([id, ...rest]) => call('PATCH', `accounts/${id}`, ...rest)),
          );
        });
        const reads = statements.filter((text) => /^select.*accounts/.test(text));
        return { replies, statuses: replies.map(({ status }) => status), reads };
      }
      const allOwed = async () => (await other('accounts').orderBy('id').pluck('owed')).map(Number);

      it('shares one read, and gets its own row', async () => {
        const { replies, reads } = await patchAll([
          [2, owe(7)],
          [1, owe(5)],
        ]);
        expect(replies.map(({ body }) => [body.owner, body.owed])).to.deep.equal([
          ['Bob', 7],
          ['Ada', 5],
        ]);
        expect([reads.length, await allOwed()]).to.deep.equal([1, [5, 7]]);
      });

      it("is not held up by another's missing row, bad key or broken rule", async () => {
        const { statuses } = await patchAll([
          [9, owe(1)],
          ['x', owe(1)],
          [2, owe(11)],
          [1, owe(5)],
        ]);
        expect([statuses, await allOwed()]).to.deep.equal([
          [404, 404, 422, 200],
          [5, 0],
        ]);
      });

      it('is held to its own limit', async () => {
        const authorize = ({ headers }) => ({ where: { owner: headers.get('owner') } });
        const requests = [
          [1, owe(5), { owner: 'Ada' }],
          [1, { credit: 99, $was: { credit: 10 } }, { owner: 'Bob' }],
          [2, owe(7), { owner: 'Ada' }],
          [2, owe(3), { owner: 'Bob' }],
        ];
        expect((await patchAll(requests, { authorize })).statuses).to.deep.equal([200, 404, 404, 200]);
        expect([await allOwed(), +(await stored()).credit]).to.deep.equal([[5, 3], 10]);
      });

      it('has the whole of readSize to itself', async () => {
        await other('accounts').update({ note: 'n'.repeat(3000) });
        const requests = [1, 2].map((id) => [id, owe(id)]);
        const { statuses } = await patchAll(requests, { limits: { readSize: 10_000 } });
        expect([statuses, await allOwed()]).to.deep.equal([
          [200, 200],
          [1, 2],
        ]);
      });
    });

    it('happens once, even where the row has been changed back', async () => {
      await patch(owe(5), { key: 'k' });
      await change({ owed: 0 });
      const { status, body, wasTried } = await patch(owe(5), { key: 'k' });
      expect([status, body.owed, wasTried, +(await stored()).owed]).to.deep.equal([200, 0, true, 0]);
    });

    it('answers all of a burst of repeats, and lets one of a burst of rivals win', async () => {
      const burst = async (send) =>
        (await Promise.all([1, 2, 3, 4].map(send))).map(({ status }) => status).sort();
      expect(await burst(() => patch(owe(1), { key: 'k' }))).to.deep.equal([200, 200, 200, 200]);
      expect(await burst(() => patch(owe(2, 1)))).to.deep.equal([200, 409, 409, 409]);
      expect(await entries()).to.equal(2);
    });

    it('keeps a change to another field that comes between its read and its write', async () => {
      meanwhile = () => change({ owner: 'ADA' });
      const { body, wasTried } = await patch(owe(5));
      expect([wasTried, body.owner, body.owed, await entries()]).to.deep.equal([true, 'ADA', 5, 1]);
    });

    const authorize = () => ({ where: { owner: 'Ada' } });
    const RACES = {
      'the same field is changed': { race: () => change({ owed: 1 }), status: 409 },
      'a rule comes to fail': { race: () => change({ credit: 1 }), status: 422 },
      'the row leaves what authorize allows': { race: () => change({ owner: 'Eve' }), status: 404 },
      'the row is deleted': { race: () => other('accounts').delete(), status: 404 },
    };
    for (const [name, { race, status }] of Object.entries(RACES)) {
      it(`writes nothing if ${name} meanwhile`, async () => {
        meanwhile = race;
        const reply = await patch(owe(5), { authorize });
        expect([reply.status, reply.wasTried, await entries()]).to.deep.equal([status, true, 0]);
        expect(await other('accounts').where({ owed: 5 })).to.deep.equal([]);
      });
    }

    it('sends no write that authorize or a rule refuses', async () => {
      const replies = [
        await patch(owe(5), { authorize, path: 'accounts/2' }),
        await patch({ owner: 'Eve' }, { authorize }),
        await patch(owe(11)),
      ];
      expect(replies.map(({ status }) => status)).to.deep.equal([404, 403, 422]);
      expect(replies.some(({ wasTried }) => wasTried)).to.equal(false);
    });

    it("turns the database's refusal into an issue, and leaves no lock", async () => {
      const { body, wasTried } = await patch({ code: 'b' });
      expect([wasTried, brief(body.issues), await entries()]).to.deep.equal([true, ['code unique'], 0]);
      await other.raw('select id from accounts for update nowait');
    });

    it('commits nothing once it has waited for a lock beyond the timeout', async () => {
      const holder = await other.transaction();
      await holder('accounts').where({ id: 1 }).forUpdate();
      const { status, wasTried } = await patch(owe(5), { limits: { timeout: 700 } });
      await pause(300);
      await holder.commit();
      await pause(100);
      const [{ owed }] = await other('accounts').where({ id: 1 }).forUpdate();
      expect([status, wasTried, +owed, await entries()]).to.deep.equal([503, true, 0, 0]);
    });

    it('is committed over a connection that was left in a transaction', async () => {
      const single = knexFactory({ ...knexConfig(database.url), pool: { min: 0, max: 1 } });
      await single.raw('begin');
      const { status } = await patch(owe(5), { knex: single }).finally(() => single.destroy());
      expect([status, +(await stored()).owed]).to.deep.equal([200, 5]);
    });

    const ownTeam = (_, Model) => Model !== Team || { where: { name: 'mine' } };
    const FULL_WAY = {
      'a hook': () => patch(owe(5), { hooks: [hooksFor(Account, { saving() {} })] }),
      'a log in memory': () => patch(owe(5), { requestLog: 'memory' }),
      'a reference that authorize limits': () => patch({ ...owe(5), teamId: 1 }, { authorize: ownTeam }),
      'a long text': () => patch({ ...owe(5), note: 'x'.repeat(20_000) }),
      "the caller's transaction": () => knex.transaction((trx) => patch(owe(5), { knex: trx })),
    };
    for (const [name, send] of Object.entries(FULL_WAY)) {
      it(`is not tried with ${name}`, async () => {
        const { status, wasTried } = await send();
        expect([status, wasTried, +(await stored()).owed]).to.deep.equal([200, false, 5]);
      });
    }

    const COLUMNS = {
      generated: {
        sql: 'integer generated always as (owed * 2) stored',
        field: { type: 'integer' },
        value: 10,
      },
      microseconds: {
        sql: kind === 'MariaDB' ? 'datetime(6)' : 'timestamptz',
        field: { type: 'datetime' },
        value: null,
      },
    };
    for (const [table, { sql, field, value }] of Object.entries(COLUMNS)) {
      it(`is not tried where a column is ${table}`, async () => {
        await knex.raw(`create table with_${table} (id integer primary key, owed integer, extra ${sql})`);
        await knex(`with_${table}`).insert({ id: 1, owed: 0 });
        const fields = { id: { key: true }, owed: { type: 'integer' }, extra: field };
        const Row = defineModel('Row', fields, { table: `with_${table}` });
        const { body, wasTried } = await patch(owe(5), { models: [Row], path: `with_${table}/1` });
        expect([body, wasTried]).to.deep.equal([{ id: 1, owed: 5, extra: value }, false]);
      });
    }
  });
}
