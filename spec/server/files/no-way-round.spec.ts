import { expect } from 'chai';
import fc from 'fast-check';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository, sweepFiles } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';
import { authorizeFor, data, setups } from '../http/random-world.js';

// The random limits and records of the other properties, with a file wherever those have a text. The user is given
// every file's id, seen or not, and tries them in downloads and in writes.

const RUNS = { SQLite: 30, MariaDB: 6, PostgreSQL: 6 };
const PATHS = ['a', 'b', 'terms.a', 'terms.b', 'items.a', 'items.b', 'tasks.a', 'tasks.b'];
const files = { a: { type: 'attachment' }, b: { type: 'attachment' } };
const row = { id: { key: true }, owner: { default: 'me' }, ...files };
const Task = defineModel('Task', { ...row, projectId: { type: 'integer' } }, { table: 'tasks' });
const Terms = defineModel('Terms', files);
const fields = {
  ...row,
  teamId: { type: 'integer' },
  partners: { list: 'integer' },
  terms: { type: () => Terms },
  items: { list: () => Terms },
  tasks: { list: () => Task, foreignKey: 'projectId' },
};
// History keeps a file for its record after it has left, which is one more way to reach it.
const Project = defineModel('Project', fields, { table: 'projects', history: true });

const attempts = fc.array(
  fc.record({
    project: fc.nat(2),
    file: fc.nat(99),
    path: fc.constantFrom(...PATHS),
    source: fc.constantFrom('seen', 'own record', 'any'),
    /** What the same write removes, so that its files are free. */
    clears: fc.constantFrom({}, { a: null, b: null }, { terms: null }, { items: [] }, { tasks: [] }),
  }),
  { minLength: 8, maxLength: 8 },
);

function recordOf({ owner, terms, items, tasks, ...own }, setup) {
  const isSeen = (path, rowOwner) =>
    !setup.hide.some((hidden) => path === hidden || path.startsWith(`${hidden}.`)) &&
    !(setup.limited.Project && owner !== 'me') &&
    !(setup.limited.Task && rowOwner === 'them');
  const fill = (Model, texts, prefix, rowOwner = undefined) => {
    const fileAt = (name) =>
      texts[name] && new File([isSeen(prefix + name, rowOwner) ? 'open' : 'secret'], 'x');
    return make(Model, { a: fileAt('a'), b: fileAt('b'), ...(rowOwner && { owner: rowOwner }) });
  };
  return Object.assign(fill(Project, own, ''), {
    owner,
    terms: fill(Terms, terms, 'terms.'),
    items: items.map((item) => fill(Terms, item, 'items.')),
    tasks: tasks.map((task) => fill(Task, task, 'tasks.', task.owner)),
  });
}

/** With their paths. */
function filesIn(value, path = '') {
  if (!value || typeof value !== 'object') return [];
  if ('size' in value) return [{ path, file: value }];
  return Object.entries(value).flatMap(([name, inner]) =>
    filesIn(inner, Array.isArray(value) ? `${path}[${name}]` : [path, name].filter(Boolean).join('.')),
  );
}

function writeOf(path, file) {
  const [name, inner] = path.split('.');
  if (!inner) return { [name]: file };
  return { [name]: name === 'terms' ? { [inner]: file } : [{ [inner]: file }] };
}

for (const kind of DATABASES) {
  describe(`a user who knows the id of every file on ${kind}`, () => {
    const database = useDatabase(kind);
    before(async () => {
      if (kind === 'SQLite') await database.knex.raw('pragma synchronous = off');
      await ensureSchema(database.knex, [Project]);
    });

    it('reads just those that they may see, whatever they write', async function () {
      this.timeout(0);
      const { knex } = database;
      const store = new Repository(knex, Project);
      const outcomes = new Set();
      const property = fc.asyncProperty(setups, data, attempts, async (setup, given, tried) => {
        for (const table of ['tasks', 'projects', 'formbinding_files']) await knex(table).delete();
        const projects = await store.saveAll(given.projects.map((project) => recordOf(project, setup)));
        const { call, errors } = apiOf({ knex, models: [Project], authorize: authorizeFor(setup) });
        const download = (key, path, id = '') =>
          call('GET', `projects/$file?${new URLSearchParams({ key, path, id })}`);

        for (const { project, file: at, path, source, clears } of tried) {
          const { id } = projects[project];
          const { body: read } = await call('GET', `projects/${id}`);
          const pool = filesIn({ seen: read, 'own record': projects[project], any: projects }[source]);
          if (!pool.length) continue;
          const { file, path: origin } = pool[at % pool.length];
          const answerFor = async (named) =>
            (await download(id, origin.replace(/^\[\d\]\./, ''), named)).text;
          const isOpen = file.size === 'open'.length;
          if (!isOpen) expect(await answerFor(file.id)).to.equal(await answerFor('0'.repeat(32)));
          const write = (values) =>
            call('PATCH', `projects/${id}`, {
              ...values,
              $was: { tasks: 'tasks' in clears ? read.tasks : [] },
            });
          // In one write, and then in two.
          outcomes.add(`write ${(await write({ ...clears, ...writeOf(path, file) })).status}`);
          await write(clears);
          await write(writeOf(path, file));
          expect((await download(id, path, file.id)).text).not.to.equal('secret');
        }

        await sweepFiles(knex, [Project], { olderThan: 0 });
        for (const stored of await store.find()) {
          const { body: read, status } = await call('GET', `projects/${stored.id}`);
          const seen = filesIn(status === 200 && read).map(({ file }) => file.id);
          for (const { path, file } of filesIn(stored)) {
            const { text, status } = await download(stored.id, path, file.id);
            outcomes.add(`download ${status}`);
            expect(status === 200 && text).to.equal(seen.includes(file.id) && 'open');
          }
        }
        const ids = filesIn(await store.find()).map(({ file }) => file.id);
        expect([new Set(ids).size, errors]).to.deep.equal([ids.length, []]);
      });
      const numRuns = Number(process.env.RUNS ?? RUNS[kind]);
      await fc.assert(property, { seed: Number(process.env.SEED ?? 11), numRuns, endOnFailure: true });
      expect([...outcomes]).to.include.members(['write 200', 'write 422', 'download 200', 'download 404']);
    });
  });
}
