import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { createHandler, ensureSchema, Repository } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';

const text = { default: '' };
const Team = defineModel('Team', { id: { key: true }, name: text, owner: text }, { table: 'teams' });
const Task = defineModel(
  'Task',
  { id: { key: true }, title: text, cost: text, isPrivate: { default: false } },
  { table: 'tasks' },
);
const Terms = defineModel('Terms', { note: text, rate: { default: '1', readOnly: true } });
const Project = defineModel(
  'Project',
  {
    id: { key: true },
    owner: text,
    name: text,
    secret: text,
    status: { default: 'open' },
    balance: { default: 0, readOnly: true },
    teamId: { references: () => Team },
    terms: { type: () => Terms },
    tasks: { list: () => Task, foreignKey: 'projectId' },
  },
  { table: 'projects' },
);

describe('authorize', () => {
  const database = useDatabase('SQLite');
  let handler, projects, mine, theirs;
  const call = async (path, method = 'GET', body = undefined, user = 'ann') => {
    const reply = await handler(
      new Request(`http://localhost/api/projects${path}`, {
        method,
        body: body && JSON.stringify(body),
        headers: { user, 'content-type': 'application/json' },
      }),
    );
    return { status: reply.status, body: await reply.json().catch(() => undefined) };
  };

  before(async () => {
    await ensureSchema(database.knex, [Project]);
    projects = new Repository(database.knex, Project);
    await new Repository(database.knex, Team).saveAll(
      ['ann', 'bob'].map((owner) => make(Team, { owner, name: `Team ${owner}` })),
    );
    const authorize = (request, Model, action) => {
      const user = request.headers.get('user');
      if (!user) return new Response('Sign in', { status: 401 });
      if (user === 'typo') return { hide: ['secrett'] };
      if (user === 'guest') return action === 'read';
      if (user === 'dropbox') return action === 'create';
      if (Model === Task) return { where: { isPrivate: false } };
      return { where: { owner: user }, hide: ['secret', 'tasks.cost'], lock: ['status'] };
    };
    handler = createHandler({ knex: database.knex, models: [Project], authorize, onError() {} });
  });
  beforeEach(async () => {
    for (const table of ['tasks', 'projects']) await database.knex(table).delete();
    const tasks = () => [
      make(Task, { title: 'open', cost: 'hush' }),
      make(Task, { title: 'hush', isPrivate: true }),
    ];
    [mine, theirs] = await projects.saveAll(
      ['ann', 'bob'].map((owner) =>
        make(Project, { owner, name: owner, secret: 'hush', balance: 5, tasks: tasks() }),
      ),
    );
  });

  it('decides by request and action', async () => {
    const statuses = [
      await call('', 'GET', undefined, ''),
      await call('', 'GET', undefined, 'guest'),
      await call('', 'POST', {}, 'guest'),
      await call(`/${mine.id}`, 'DELETE', undefined, 'guest'),
      await call('', 'GET', undefined, 'dropbox'),
    ];
    expect(statuses.map(({ status }) => status)).to.deep.equal([401, 200, 403, 403, 403]);
    expect(Object.keys((await call('', 'POST', { name: 'x' }, 'dropbox')).body)).to.deep.equal(['id']);
  });

  it('limits the rows of lists, counts, lookups and every route by key', async () => {
    expect([
      (await call('')).body.map(({ name }) => name),
      (await call('/$count')).body,
      (await call('?where={"owner":"bob"}')).body,
    ]).to.deep.equal([['ann'], 1, []]);
    expect(
      (await call('/$lookup?path=teamId&value=2')).body.choices.map((choice) => choice.text),
    ).to.deep.equal(['Team ann']);
    for (const [method, body] of [['GET'], ['PATCH', { name: 'x' }], ['DELETE']])
      expect((await call(`/${theirs.id}`, method, body)).status).to.equal(404);
    expect((await call('', 'POST', [{ $key: [theirs.id], name: 'x' }])).status).to.equal(404);
    expect(await projects.get(theirs.id)).to.deep.equal(theirs);
  });

  it('sends nothing where a limit is misspelt', async () =>
    expect((await call('', 'GET', undefined, 'typo')).status).to.equal(500));

  it('keeps a written row within the limit', async () => {
    expect((await call('', 'POST', { name: 'new' })).body.owner).to.equal('ann');
    expect([
      (await call('', 'POST', { owner: 'bob' })).status,
      (await call(`/${mine.id}`, 'PATCH', { owner: 'bob' })).status,
    ]).to.deep.equal([403, 403]);
  });

  it('lets nothing hidden out: by reading, describing, searching, sorting, filtering or conflicts', async () => {
    const conflict = await call(`/${mine.id}`, 'PATCH', { name: 'x', $was: { name: 'stale' } });
    expect(conflict.status).to.equal(409);
    for (const { body } of [await call(''), await call(`/${mine.id}`), await call('/$model'), conflict])
      expect(JSON.stringify(body)).not.to.match(/hush|secret|cost/);
    expect([(await call('?search=hush')).body, (await call('/$count?search=hush')).body]).to.deep.equal([
      [],
      0,
    ]);
    for (const query of ['?orderBy={"secret":"asc"}', '/$count?where={"secret":"hush"}'])
      expect((await call(query)).status).to.equal(400);
    for (const guess of ['hush', 'wrong'])
      expect((await call(`/${mine.id}`, 'PATCH', { secret: 'x', $was: { secret: guess } })).status).to.equal(
        200,
      );
  });

  it('never writes what is hidden, locked or read-only', async () => {
    const forbidden = { secret: 'x', status: 'x', balance: 99, terms: { rate: '9' } };
    await call(`/${mine.id}`, 'PATCH', { ...forbidden, tasks: [{ id: mine.tasks[0].id, cost: 'x' }] });
    expect((await call(`/${mine.id}`, 'PATCH', { terms: null })).status).to.equal(403);
    expect(await projects.get(mine.id)).to.deep.equal(mine);
    expect(await projects.get((await call('', 'POST', forbidden)).body.id)).to.deep.include({
      secret: '',
      status: 'open',
      balance: 0,
      terms: new Terms(),
    });
    expect((await call('/$model')).body.fields.status.readOnly).to.equal(true);
  });

  it("never reaches another parent's row, or a hidden one, by a detail's key", async () => {
    for (const { id } of [theirs.tasks[0], mine.tasks[1]]) {
      const [stolen, old] = [
        { id, title: 'stolen', projectId: mine.id },
        { id, title: 'open' },
      ];
      for (const body of [
        { tasks: [stolen], $was: { tasks: [old] } },
        { tasks: [], $was: { tasks: [old] } },
        { tasks: [stolen], $was: { tasks: [] } },
      ])
        await call(`/${mine.id}`, 'PATCH', body);
      await call('', 'POST', { tasks: [stolen], $was: { tasks: [old] } });
    }
    await call(`/${mine.id}`, 'PATCH', { tasks: [] });
    expect(await projects.get(theirs.id)).to.deep.equal(theirs);
    expect((await projects.get(mine.id)).tasks).to.deep.equal([mine.tasks[1]]);
    expect((await call(`/${mine.id}`, 'DELETE')).status).to.equal(403);
  });
});
