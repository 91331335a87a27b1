import { expect } from 'chai';
import { Exclude, Expose, Transform } from 'class-transformer';
import { IsDefined, IsNotEmpty, MaxLength, ValidateIf } from 'class-validator';
import { defineModel, StoreError } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

const text = { default: '' };
const id = { key: true };
const lastTwo = () => Transform(({ value }) => `**${value.slice(-2)}`, { toPlainOnly: true });
const Team = defineModel(
  'Team',
  { id, tenant: text, name: { ...text, rules: [lastTwo()] } },
  { table: 'teams' },
);
const Item = defineModel('Item', { name: text, cost: text });
const Step = defineModel(
  'Step',
  {
    id,
    tenant: text,
    jobId: { type: 'integer' },
    title: { ...text, rules: [MaxLength(5, { message: '$value is too long.' })] },
    pin: { ...text, rules: [Exclude({ toPlainOnly: true })] },
  },
  { table: 'steps' },
);
const Job = defineModel(
  'Job',
  {
    id,
    tenant: text,
    status: { default: 'open', rules: [IsDefined(), Transform(({ value }) => value.trim())] },
    reason: { ...text, rules: [ValidateIf(({ status }) => status === 'void'), IsNotEmpty()] },
    card: { ...text, rules: [lastTwo()] },
    role: { default: 'user', rules: [Expose({ groups: ['admin'] })] },
    teamId: { references: () => Team },
    items: { list: () => Item },
    steps: { list: () => Step, foreignKey: 'jobId' },
  },
  { table: 'jobs' },
);

describe('the limits from authorize, and class-transformer', () => {
  const database = useDatabase('SQLite');
  const ofTenant = (request) => ({ where: { tenant: request.headers.get('tenant') ?? 'a' } });
  const apiWith = (authorize = ofTenant, more = {}) =>
    apiOf({ knex: database.knex, models: [Job], authorize, ...more });
  let jobs, job, teams;
  before(async () => {
    await ensureSchema(database.knex, [Job]);
    jobs = new Repository(database.knex, Job);
    teams = await new Repository(database.knex, Team).saveAll(
      ['a', 'b'].map((tenant) => make(Team, { tenant, name: 'Tigers' })),
    );
  });
  beforeEach(async () => {
    for (const table of ['steps', 'jobs']) await database.knex(table).delete();
    const items = ['bolt', 'nut'].map((name) => make(Item, { name, cost: `${name} cost` }));
    const steps = ['a', 'b'].map((tenant) => make(Step, { tenant, pin: '1234' }));
    job = await jobs.save(make(Job, { tenant: 'a', card: '411122', items, steps }));
  });

  for (const requestLog of ['table', 'memory']) {
    it(`stores the same request for two tenants, and once for each, with the log in ${requestLog}`, async () => {
      const { call } = apiWith(ofTenant, { requestLog });
      const ids = [];
      for (const tenant of ['a', 'b', 'a', 'b'])
        ids.push((await call('POST', 'jobs', {}, { tenant, 'idempotency-key': requestLog })).body.id);
      expect([ids[0] === ids[2], ids[1] === ids[3], await jobs.count()]).to.deep.equal([true, true, 3]);
    });
  }

  it('refuses a reference to a row outside its where, as to one that is missing', async () => {
    const { call } = apiWith();
    const [outside, missing] = [
      await call('POST', 'jobs', { teamId: teams[1].id }),
      await call('POST', 'jobs', { teamId: 99 }),
    ];
    expect([outside.body, brief(missing.body.issues)]).to.deep.equal([missing.body, ['teamId foreignKey']]);
    expect((await call('POST', 'jobs', { teamId: teams[0].id })).status).to.equal(201);
    await jobs.save(Object.assign(job, { teamId: teams[1].id }));
    expect((await call('PATCH', `jobs/${job.id}`, { status: 'done', teamId: job.teamId })).status).to.equal(
      200,
    );
  });

  it("adds no row to another tenant's master by the row's own route", async () => {
    const { call } = apiWith(ofTenant, { models: [Job, Step] });
    expect(
      brief((await call('POST', 'steps', { jobId: job.id }, { tenant: 'b' })).body.issues),
    ).to.deep.equal(['jobId foreignKey']);
  });

  it('sends nothing where a limit for a lookup or a detail is misspelt or empty', async () => {
    for (const [Model, limit, path] of [
      [Team, { where: { tennant: 'a' } }, 'jobs/$lookup?path=teamId'],
      [Team, { where: { status: 'open' } }, 'jobs/$lookup?path=teamId'],
      [Step, { where: { Tenant: 'a' } }, 'jobs'],
      [Job, { hide: ['title'] }, 'jobs'],
      [Job, { where: { tenant: {} } }, 'jobs'],
    ]) {
      const { call, errors } = apiWith((_, model) => model !== Model || limit);
      expect([(await call('GET', path)).status, /^authorize gave/.test(errors[0].message)]).to.deep.equal([
        500,
        true,
      ]);
    }
    const oneForAll = apiWith(() => ({ where: { status: 'open' }, hide: ['reason'] }));
    expect((await oneForAll.call('GET', 'jobs/$lookup?path=teamId')).body.choices).to.have.length(2);
  });

  it('neither sends nor takes a field that is for a group, from JSON or from a form', async () => {
    const { call } = apiWith();
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    const replies = [
      await call('POST', 'jobs', { role: 'admin' }),
      await call('POST', 'jobs', 'role=admin&status=+x', form),
    ];
    replies.push(await call('GET', 'jobs/$model'), await call('GET', 'openapi.json'));
    expect(replies.filter((reply) => reply.text.includes('role'))).to.deep.equal([]);
    expect([replies[1].body.status, await jobs.count({ where: { role: 'admin' } })]).to.deep.equal(['x', 0]);
  });

  it('masks a lookup, and finds nothing by what a mask hides, but by what a transform only respells', async () => {
    const { call } = apiWith();
    expect((await call('GET', 'jobs/$lookup?path=teamId')).body.choices[0].text).to.equal('**rs');
    expect((await call('GET', 'jobs/$lookup?path=teamId&search=Tig')).body.choices).to.deep.equal([]);
    expect((await call('GET', 'jobs?where={"card":"411122"}')).status).to.equal(400);
    expect([
      (await call('GET', 'jobs/$count?search=4111')).body,
      (await call('GET', 'jobs/$count?search=open')).body,
    ]).to.deep.equal([0, 1]);
  });

  it('never stores a mask, or a default, in place of what a client was not sent', async () => {
    const { call, storeOf } = apiWith();
    const store = storeOf(Job, 'jobs');
    const mine = await store.get(job.id);
    for (const status of ['one', 'two']) await store.save(Object.assign(mine, { status }));
    await call('PATCH', `jobs/${job.id}`, (await call('GET', `jobs/${job.id}`)).body);
    expect(await jobs.get(job.id)).to.deep.equal(Object.assign(job, { status: 'two' }));
    await store.save(Object.assign(mine, { card: '555533' }));
    expect([mine.card, (await jobs.get(job.id)).card]).to.deep.equal(['**33', '555533']);
  });

  it('keeps each hidden value of a JSON list with its item, or refuses', async () => {
    const { call } = apiWith(() => ({ hide: ['items.cost'] }));
    const outcomes = [];
    for (const names of [
      ['nut', 'bolt', 'pin'],
      ['nut', 'screw', 'pin'],
      ['nut', 'pin'],
      ['new', 'nuts', 'screw', 'pin'],
    ]) {
      const { status } = await call('PATCH', `jobs/${job.id}`, {
        items: names.map((name) => ({ name, cost: 'guess' })),
      });
      outcomes.push(status === 200 ? (await jobs.get(job.id)).items.map(({ cost }) => cost).join() : status);
    }
    expect(outcomes).to.deep.equal(['nut cost,bolt cost,', 'nut cost,bolt cost,', 403, 403]);
  });

  it('lets no hidden key out, by any route', async () => {
    const { call } = apiWith((_, model) => model !== Job || { hide: ['id'] });
    const [listed] = (await call('GET', 'jobs')).body;
    const added = await call('POST', 'jobs', {});
    expect([
      'id' in listed,
      'jobId' in listed.steps[0],
      'id' in added.body,
      added.headers.has('location'),
    ]).not.to.include(true);
    expect([
      (await call('GET', `jobs/${job.id}`)).status,
      (await call('GET', 'jobs/999')).status,
    ]).to.deep.equal([403, 403]);
  });

  it('is not stopped by a row outside where that breaks a rule, but by breaking the rule of a hidden field', async () => {
    await database.knex('steps').where({ tenant: 'b' }).update({ title: 'far too long' });
    const { call } = apiWith((request) => ({ ...ofTenant(request), hide: ['reason'] }));
    expect((await call('PATCH', `jobs/${job.id}`, { status: 'done' })).status).to.equal(200);
    expect((await call('PATCH', `jobs/${job.id}`, { status: 'void' })).body.detail).to.equal(
      'A field that you cannot see is not valid.',
    );
  });

  it("stores '' for a null that its rules have passed as ''", async () => {
    const { body } = await apiWith().call('POST', 'jobs', { status: null, steps: [{ title: null }] });
    expect([body.status, body.steps[0].title, await jobs.count({ where: { status: null } })]).to.deep.equal([
      '',
      '',
      0,
    ]);
  });

  it('says "not allowed" of a row that may be read and not changed', async () => {
    const store = apiWith(
      (_, model, action) => model !== Job || action === 'read' || { where: { tenant: 'b' } },
    ).storeOf(Job, 'jobs');
    const mine = Object.assign(await store.get(job.id), { status: 'done' });
    for (const error of [await rejection(store.save(mine)), await rejection(store.delete(mine))]) {
      expect(error).to.be.instanceOf(StoreError).and.include({ status: 403 });
      expect(error.message).to.match(/not allowed/);
    }
  });

  it("gives authorize's own answer to an empty or broken write, and its text to the person", async () => {
    const { call, storeOf } = apiWith(() => new Response('Please sign in.', { status: 401 }));
    for (const body of ['[]', '[null]', '{'])
      expect((await call('POST', 'jobs', body, { 'idempotency-key': 'k' })).status).to.equal(401);
    const mine = make(Job, { reason: 'typed' });
    expect((await rejection(storeOf(Job, 'jobs').save(mine))).message).to.equal('Please sign in.');
    expect(mine.reason).to.equal('typed');
  });

  it('adds a record once whose reply was lost just before its sender was signed out', async () => {
    let isAllowed = true;
    const { fetch, storeOf } = apiWith(() => isAllowed);
    const mine = new Job();
    const lossy = (url, init) => fetch(url, init).then((reply) => (isAllowed ? expect.fail() : reply));
    let send = lossy;
    const store = storeOf(Job, 'jobs', { fetch: (url, init) => send(url, init) });
    for (isAllowed of [true, false]) await rejection(store.save(mine));
    [isAllowed, send] = [true, fetch];
    await store.save(mine);
    expect(await jobs.count()).to.equal(2);
  });
});
