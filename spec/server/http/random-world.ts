import { Exclude, Expose, Transform } from 'class-transformer';
import { NotEquals } from 'class-validator';
import fc from 'fast-check';
import { defineModel } from 'formbinding';

// Random models, limits, data and requests. Values come from a tiny alphabet, so that guesses are often right.

const TEXT_PATHS = {
  Project: ['a', 'b', 'terms.a', 'terms.b', 'items.a', 'items.b', 'tasks.a', 'tasks.b'],
  Team: ['a', 'b'],
};
const ALL_PATHS = [...TEXT_PATHS.Project, 'Team.a', 'Team.b'];

/** `mask` shows the first letter alone. */
const DECORATORS = {
  none: () => [],
  renamed: (name) => [Expose({ name: `${name}_out` })],
  trimmed: () => [Transform(({ value }) => value.trim())],
  writeOnly: () => [Exclude({ toPlainOnly: true })],
  adminOnly: () => [Expose({ groups: ['admin'] })],
  mask: () => [Transform(({ value }) => `${value.slice(0, 1)}*`, { toPlainOnly: true })],
};

const some = (paths, maxLength) => fc.subarray(paths, { maxLength });
const text = fc.constantFrom('x1', 'x2', 'y1', 'X1', null);
const twoTexts = { a: text, b: text };
const nullable = (arbitrary) => fc.option(arbitrary, { freq: 4 });
const listOf = (arbitrary, maxLength = 2) => fc.array(arbitrary, { maxLength });

export const setups = fc.record({
  decorators: fc.record(
    Object.fromEntries(
      ALL_PATHS.map((path) => [path, fc.constantFrom('none', 'none', ...Object.keys(DECORATORS))]),
    ),
  ),
  ruled: some(ALL_PATHS, 5),
  hide: some([...TEXT_PATHS.Project, 'terms', 'items', 'tasks', 'teamId', 'tasks.id', 'id', 'partners'], 3),
  hideOfTeam: some(TEXT_PATHS.Team, 1),
  lock: some([...TEXT_PATHS.Project, 'partners'], 2),
  limited: fc.record({ Project: fc.boolean(), Task: fc.boolean(), Team: fc.boolean() }),
  /** Whether the limit is given for reading alone. */
  isReadingOnlyLimited: fc.boolean(),
  hasVersion: fc.boolean(),
  /** Without a route, teams are seen only through their lookups. */
  teams: fc.constantFrom('served', 'served', 'lookedUp', 'refused'),
});

/** Without a setup: the classes that see and take everything. */
export function modelsFor(setup = undefined) {
  const texts = (prefix) =>
    Object.fromEntries(
      ['a', 'b'].map((name) => {
        const path = prefix + name;
        const rules = setup ? DECORATORS[setup.decorators[path]](name) : [];
        if (setup?.ruled.includes(path)) rules.push(NotEquals('x2', { message: 'Not $value.' }));
        return [name, { type: 'string', rules }];
      }),
    );
  const row = { id: { key: true }, owner: { default: 'me' } };
  const Team = defineModel('Team', { ...row, ...texts('Team.') }, { table: 'teams' });
  const Task = defineModel(
    'Task',
    { ...row, projectId: { type: 'integer' }, ...texts('tasks.') },
    { table: 'tasks' },
  );
  const Terms = defineModel('Terms', texts('terms.'));
  const Item = defineModel('Item', texts('items.'));
  const Project = defineModel(
    'Project',
    {
      ...row,
      ...texts(''),
      version: setup?.hasVersion ? { version: true } : { type: 'integer', default: 1 },
      teamId: { references: () => Team },
      partners: { list: 'integer', references: () => Team, through: 'project_partners' },
      terms: { type: () => Terms, default: null },
      editor: { stamp: 'updatedBy' },
      items: { list: () => Item },
      tasks: { list: () => Task, foreignKey: 'projectId' },
    },
    { table: 'projects', history: true },
  );
  return { Project, Task, Team, Terms, Item };
}

export function authorizeFor(setup) {
  return (_, { name }, action) => {
    if (name === 'Team' && setup.teams === 'refused') return false;
    const isLimited = setup.limited[name] && (action === 'read' || !setup.isReadingOnlyLimited);
    const own = { Project: { hide: setup.hide, lock: setup.lock }, Team: { hide: setup.hideOfTeam } }[name];
    return { ...own, ...(isLimited && { where: { owner: 'me' } }) };
  };
}

const owner = fc.constantFrom('me', 'me', 'them');
const rowsOf = (fields) =>
  fc.array(fc.record({ owner, ...twoTexts, ...fields }), { minLength: 3, maxLength: 3 });
export const data = fc.record({
  teams: rowsOf({}),
  projects: rowsOf({
    teamId: nullable(fc.constantFrom(1, 2, 3)),
    partners: some([1, 2, 3], 2),
    terms: fc.record(twoTexts),
    items: listOf(fc.record(twoTexts)),
    tasks: rowsOf({}),
  }),
  /** Chooses what is different in the second database. */
  noise: fc.array(fc.nat(11), { minLength: 50, maxLength: 50 }),
});

/** The same data with keys, twice. The second differs in whatever the setup keeps from the user. */
export function twoWorlds(setup, { teams, projects, noise }) {
  let drawn = 0;
  const draw = (choices) => choices[noise[drawn++ % noise.length] % choices.length];
  const hides = (path) => {
    const hidden = [...setup.hide, ...setup.hideOfTeam.map((name) => `Team.${name}`)];
    return hidden.some((other) => path === other || path.startsWith(`${other}.`));
  };
  const vary = (object, prefix, isUnseen) => {
    const copy = { ...object };
    for (const name of ['a', 'b']) {
      const decorator = setup.decorators[prefix + name];
      if (isUnseen || hides(prefix + name) || /writeOnly|adminOnly/.test(decorator))
        copy[name] = draw(['x1', 'x2', 'y1', null]);
      else if (decorator === 'mask' && copy[name]) copy[name] = copy[name][0] + draw([1, 2]);
    }
    return copy;
  };
  const isUnseen = (row, model) => setup.limited[model] && row.owner !== 'me';
  const isKept = (row, model) => !isUnseen(row, model) || draw([true, false]);

  const first = {
    teams: teams.map((team, at) => ({ ...team, id: at + 1 })),
    projects: projects.map((project, at) => ({
      ...project,
      id: at + 1,
      tasks: project.tasks.map((task, place) => ({ ...task, id: at * 3 + place + 1 })),
    })),
  };
  const isReferredTo = ({ id }) =>
    first.projects.some(({ teamId, partners }) => [teamId, ...partners].includes(id));
  const second = {
    teams: first.teams
      .filter((team) => isReferredTo(team) || isKept(team, 'Team'))
      .map((team) => vary(team, 'Team.', isUnseen(team, 'Team') || setup.teams === 'refused')),
    projects: first.projects
      .filter((project) => isKept(project, 'Project'))
      .map((project) => {
        const unseen = isUnseen(project, 'Project');
        const tasks = project.tasks.filter((task) =>
          hides('tasks') ? draw([true, false]) : isKept(task, 'Task'),
        );
        return {
          ...vary(project, '', unseen),
          id: hides('id') ? 4 - project.id : project.id,
          teamId: hides('teamId') ? null : project.teamId,
          partners: unseen || hides('partners') ? project.partners.slice(1) : project.partners,
          terms: vary(project.terms, 'terms.', unseen),
          items: hides('items') ? [] : project.items.map((item) => vary(item, 'items.', unseen)),
          tasks: tasks.map((task) => ({
            ...vary(task, 'tasks.', unseen || isUnseen(task, 'Task')),
            id: hides('tasks.id') ? 10 - task.id : task.id,
          })),
        };
      }),
  };
  return [first, second];
}

const partial = (fields) => fc.record(fields, { requiredKeys: [] });
const sentText = fc.constantFrom('x1', 'x1', 'x2', 'y1', 'X1', 'x*', null);
const sentTexts = { a: sentText, b: sentText };
const key = fc.constantFrom(1, 2, 3, 4);
const fields = {
  ...sentTexts,
  teamId: nullable(key),
  partners: listOf(key, 3),
  terms: nullable(partial(sentTexts)),
  items: listOf(partial(sentTexts), 3),
  tasks: listOf(partial({ id: fc.integer({ min: 1, max: 10 }), ...sentTexts })),
};
/** Few fields at a time, or nearly every write would be refused for one of them. */
const values = fc
  .tuple(fc.record(fields), some(Object.keys(fields), 2))
  .map(([all, names]) => Object.fromEntries(names.map((name) => [name, all[name]])));
const change = fc.tuple(values, fc.record(fields), fc.boolean()).map(([given, old, hasOld]) => ({
  ...given,
  ...(hasOld && { $was: Object.fromEntries(Object.keys(given).map((name) => [name, old[name]])) }),
}));
const OWN_PATHS = ['a', 'b', 'terms.a', 'terms.b', 'teamId', 'id'];
const TEAM_PATHS = ['teamId.a', 'teamId.b', 'teamId.$text', 'teamId.owner'];
const LIST_PATHS = ['tasks.a', 'tasks.b', 'tasks.owner', 'partners.a', 'partners.b', 'partners.$text'];
const keyed = (names, value) =>
  fc.tuple(fc.constantFrom(...names), value).map(([name, given]) => ({ [name]: given }));
const comparison = keyed(['eq', 'ne', 'gte'], fc.constantFrom('x1', 'x2', 'them', 2));
const condition = fc.oneof(
  keyed(OWN_PATHS, comparison),
  keyed([...TEAM_PATHS, ...LIST_PATHS], fc.oneof(comparison, fc.constant(null))),
  keyed(
    ['tasks', 'partners'],
    keyed(['some'], fc.oneof(fc.constant({}), keyed(['a', 'b', 'owner'], comparison))),
  ),
  keyed(['partners'], keyed(['has'], key)),
);
const searched = fc.tuple(
  fc.constantFrom('a', 'terms.b', ...TEAM_PATHS, ...LIST_PATHS),
  fc.constantFrom('', '?', '?'),
);
const query = partial({
  where: fc.oneof(condition, keyed(['$or'], fc.tuple(condition, condition))),
  orderBy: keyed([...OWN_PATHS, ...TEAM_PATHS], fc.constant('desc')),
  search: fc.constantFrom('x1', '2', 'y'),
  searchIn: listOf(
    searched.map((parts) => parts.join('')),
    3,
  ),
  details: fc.boolean(),
});
const totals = fc.oneof(
  keyed(OWN_PATHS, fc.constantFrom('min', 'max')),
  keyed(['teamId', 'id'], fc.constantFrom('sum', 'avg')),
);

/** Keys are small numbers, which the spec moves to where its run has its rows. */
export const requests = fc.array(
  fc.oneof(
    { weight: 5, arbitrary: fc.record({ method: fc.constant('GET'), query }) },
    fc.record({ method: fc.constant('GET'), rest: fc.constant('/$count'), query }),
    fc.record({
      method: fc.constant('GET'),
      rest: fc.constant('/$totals'),
      query: fc.record({ totals, where: condition }, { requiredKeys: ['totals'] }),
    }),
    fc.record({
      method: fc.constant('GET'),
      rest: fc.constantFrom(
        '/$model',
        '/$deleted',
        '/$lookup?path=teamId',
        '/$lookup?path=partners',
        '/$lookup?path=teamId&search=1',
      ),
    }),
    fc.record({ method: fc.constantFrom('GET', 'DELETE'), key }),
    { weight: 6, arbitrary: fc.record({ method: fc.constant('PATCH'), key, body: change }) },
    { weight: 3, arbitrary: fc.record({ method: fc.constant('PATCH'), key, echo: values }) },
    {
      weight: 3,
      arbitrary: fc.record({ method: fc.constant('GET'), rest: fc.constant('/$history'), about: key }),
    },
    fc.record({ method: fc.constant('POST'), body: values }),
    fc.record({
      method: fc.constant('POST'),
      body: listOf(fc.tuple(change, key).map(([body, id]) => ({ ...body, $key: [id] }))),
    }),
  ),
  { minLength: 16, maxLength: 16 },
);
