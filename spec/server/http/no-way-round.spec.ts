import { expect } from 'chai';
import fc from 'fast-check';
import { ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';
import { authorizeFor, data, modelsFor, requests, setups, twoWorlds } from './random-world.js';

const RUNS = { SQLite: 60, MariaDB: 15, PostgreSQL: 15 };
const KEY_NAMES = ['id', 'teamId', '$key', 'partners', 'has'];
const open = modelsFor();

/** Each run has its keys above the last one's, so that both databases go on numbering from the same place. */
function movedBy(base, value) {
  const move = (key) => (typeof key === 'number' ? base + key : Array.isArray(key) ? key.map(move) : key);
  return JSON.parse(JSON.stringify(value), (name, item) => (KEY_NAMES.includes(name) ? move(item) : item));
}

function queryString(query) {
  const textOf = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
  return `?${new URLSearchParams(Object.entries(query).map(([name, value]) => [name, textOf(value)]))}`;
}

async function fill(knex, { teams, projects }, base) {
  const last = { id: base + 50 };
  await knex.transaction(async (trx) => {
    for (const table of ['formbinding_history', 'tasks', 'projects', 'teams']) await trx(table).delete();
    await new Repository(trx, open.Team).saveAll(teams.map((team) => make(open.Team, team)));
    await new Repository(trx, open.Project).saveAll(
      [...projects, { ...last, tasks: [{ ...last }] }].map((project) => make(open.Project, project)),
    );
    for (const table of ['tasks', 'projects']) await trx(table).where(last).delete();
  });
}

/** Changes what the user may not see and changes it back, which leaves more history in one database. */
async function editInSecret(knex, setup) {
  const store = new Repository(knex, open.Project);
  for (const project of await store.find()) {
    const isUnseen = (row, model) => setup.limited[model] && row.owner !== 'me';
    const owners = {
      '': [project],
      'terms.': [project.terms ?? []].flat(),
      'items.': project.items,
      'tasks.': project.tasks,
    };
    const secret = Object.entries(owners).flatMap(([prefix, rows]) =>
      rows.filter(
        (row) => setup.hide.includes(`${prefix}a`) || (prefix === 'tasks.' && isUnseen(row, 'Task')),
      ),
    );
    const values = secret.map(({ a }) => a);
    for (const row of secret) row.a = 'other';
    await store.save(project);
    secret.forEach((row, at) => (row.a = values[at]));
    await store.save(project);
  }
}

/** The stored rows and values that the user may not see, of the records that are still there. */
async function secretsIn(knex, setup, ids) {
  const projects = (await new Repository(knex, open.Project).find()).filter(({ id }) => ids.includes(id));
  const teams = await new Repository(knex, open.Team).find();
  const isUnseen = ({ owner }) => setup.teams === 'refused' || (setup.limited.Team && owner !== 'me');
  const unseenTeams = teams.filter(isUnseen).map(({ id }) => id);
  return projects.map((project) => {
    if (setup.limited.Project && project.owner !== 'me') return project;
    const hidden = setup.hide.map((path) => {
      const [name, inner] = path.split('.');
      // Visible rows may be removed, and items added.
      if (name === 'tasks' && inner) return undefined;
      if (name === 'items' && inner) return project.items.flatMap((item) => item[inner] ?? []).sort();
      return inner ? (project[name]?.[inner] ?? null) : project[name];
    });
    const partners = project.partners.filter((id) => unseenTeams.includes(id));
    return [hidden, partners, project.tasks.filter((task) => setup.limited.Task && task.owner !== 'me')];
  });
}

async function answersOf(knex, setup, asked, base) {
  const { Project, Team } = modelsFor(setup);
  const models = setup.teams === 'lookedUp' ? [Project] : [Project, Team];
  const { call, errors } = apiOf({
    knex,
    models,
    authorize: authorizeFor(setup),
    user: () => ({ id: 'me' }),
  });
  const answers = [];
  const note = async (...request) => {
    const { status, body, headers } = await call(...request);
    // The time of a write is the one thing that differs by right.
    for (const version of [body].flat()) if (version?.at) version.at = 'then';
    answers.push({ request, status, body, headers: [...headers] });
    return body;
  };
  for (const [at, { method, rest = '', query, key, about, body, echo }] of asked.entries()) {
    // A record cannot be deleted with rows in it that may not be, and the refusal tells that there are some.
    if (method === 'DELETE' && setup.limited.Task) continue;
    if (about) {
      await note(method, `projects${rest}?key=[${base + about}]`);
      continue;
    }
    const path = key
      ? `projects/${base + key}`
      : `projects${rest}${query ? queryString(movedBy(base, query)) : ''}`;
    // As a client does that sends back all that it has read.
    const read = echo && (await note('GET', path));
    const sent = echo ? { ...read, ...movedBy(base, echo), $was: read } : body && movedBy(base, body);
    for (let time = 0; time < (sent ? 2 : 1); time++)
      await note(method, path, sent, { 'idempotency-key': `${base} ${at}` });
  }
  await note('GET', 'projects/$deleted');
  for (const key of [1, 2]) await note('POST', `projects/$undelete?key=[${base + key}]`);
  await note('GET', `projects/$history?key=[${base + 1}]`);
  await note('GET', 'projects');
  await note('GET', 'openapi.json');
  expect(errors).to.deep.equal([]);
  return answers;
}

for (const kind of DATABASES) {
  describe(`two ${kind} databases that differ only in what a user may not see`, () => {
    const databases = [useDatabase(kind), useDatabase(kind)];
    before(async () => {
      for (const { knex } of databases) {
        if (kind === 'SQLite') await knex.raw('pragma synchronous = off');
        await ensureSchema(knex, [open.Project]);
      }
    });

    it('give that user the same answers, and keep what is hidden', async function () {
      this.timeout(0);
      let base = 0;
      const statuses = new Set();
      const property = fc.asyncProperty(setups, data, requests, async (setup, given, asked) => {
        base += 100;
        const answers = [];
        for (const [at, world] of twoWorlds(setup, given).entries()) {
          const { knex } = databases[at];
          await fill(knex, movedBy(base, world), base);
          if (at) await editInSecret(knex, setup);
          const deleted = asked.filter(({ method }) => method === 'DELETE').map(({ key }) => key);
          const ids = [1, 2, 3].filter((key) => !deleted.includes(key)).map((key) => base + key);
          const secrets = await secretsIn(knex, setup, ids);
          answers.push(await answersOf(knex, setup, asked, base));
          expect(await secretsIn(knex, setup, ids)).to.deep.equal(secrets);
        }
        for (const [at, answer] of answers[0].entries()) {
          expect(JSON.stringify(answers[1][at])).to.equal(
            JSON.stringify(answer),
            JSON.stringify([answer, answers[1][at]]),
          );
          statuses.add(answer.status);
        }
      });
      const numRuns = Number(process.env.RUNS ?? RUNS[kind]);
      await fc.assert(property, { seed: Number(process.env.SEED ?? 11), numRuns, endOnFailure: true });
      expect([...statuses]).to.include.members([200, 201, 400, 403, 404, 409, 422]);
    });
  });
}
