import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { readCsv, writeCsv } from 'formbinding/csv';
import { ensureSchema, Repository } from 'formbinding/server';
import { fillForm } from 'formbinding/testing';
import { renderForm } from 'formbinding/ui';
import { readXlsx, writeXlsx } from 'formbinding/xlsx';
import { refuse } from '../../../lib/model/values/conversion-error.js';
import { valueTypes } from '../../../lib/model/values/value-types.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { formWith } from '../../support/happy-dom.js';
import { apiOf } from '../../support/http.js';

/** Each is all that would be written in `value-types.ts`. */
const ENTRIES = {
  duration: {
    holds: 'number',
    storedAs: 'integer',
    parse(typed) {
      const [, hours, minutes = 0] = /^(\d+)(?::([0-5]\d))?$/.exec(typed.trim()) ?? refuse('isTime', '1:30');
      return hours * 60 + +minutes;
    },
    format: (minutes) => `${Math.floor(minutes / 60)}:${`${minutes % 60}`.padStart(2, '0')}`,
  },
  color: {
    holds: 'string',
    storedAs: 'string',
    control: 'color',
    parse: (typed) => (/^#[\da-f]{6}$/i.test(typed) ? typed.toLowerCase() : refuse('matches')),
  },
};

describe('A value type that is one new entry', () => {
  let Task;
  before(() => {
    Object.assign(valueTypes, ENTRIES);
    const fields = { id: { key: true }, takes: { type: 'duration' }, shade: { type: 'color' } };
    Task = defineModel('Task', fields, { table: 'tasks' });
  });
  after(() => Object.keys(ENTRIES).forEach((name) => delete valueTypes[name]));
  const task = (values) => Object.assign(new Task(), values);

  it('is shown and read by a generated form', async () => {
    const record = task({ takes: 90, shade: '#00ff00' });
    const document = formWith('').form.ownerDocument;
    const form = document.body.appendChild(renderForm(Task, { record, document }));
    expect([form.elements.takes.value, form.elements.shade.type]).to.eql(['1:30', 'color']);
    await fillForm(form, { takes: '2' });
    expect(record.takes).to.equal(120);
    form.dispose();
    form.remove();
  });

  it('goes through CSV and a workbook', async () => {
    const tasks = [task({ id: 1, takes: 605, shade: '#00ff00' })];
    expect(writeCsv(tasks, Task)).to.include('1,10:05,#00ff00');
    expect((await readCsv(writeCsv(tasks, Task), Task)).rows).to.eql(tasks);
    expect((await readXlsx(await writeXlsx(tasks, Task), Task)).rows).to.eql(tasks);
  });

  for (const kind of DATABASES) {
    describe(`on ${kind}`, () => {
      const database = useDatabase(kind);
      let api;
      let store;
      before(async () => {
        await ensureSchema(database.knex, [Task]);
        api = apiOf({ knex: database.knex, models: [Task] });
        store = api.storeOf(Task, 'tasks');
      });

      it('is stored, found and sorted over HTTP', async () => {
        for (const takes of [600, 90, 5]) await store.save(task({ takes, shade: '#AABBCC' }));
        const row = await database.knex('tasks').where({ id: 2 }).first();
        expect([Number(row.takes), row.shade]).to.eql([90, '#aabbcc']);
        const found = await store.find({ where: { takes: { gt: 60 } }, orderBy: { takes: 'asc' } });
        expect(found.map(({ takes }) => takes)).to.eql([90, 600]);
      });

      it('is refused where the column would take it but the type does not', async () => {
        const saving = new Repository(database.knex, Task).save(task({ takes: -5, shade: 'red' }));
        const { issues } = await saving.catch((error) => error);
        expect(issues.map(({ path, code }) => `${path} ${code}`)).to.eql(['takes isTime', 'shade matches']);
      });

      it('is described to other programs as what it is stored as', async () => {
        const { properties } = (await api.call('GET', 'openapi.json')).body.components.schemas.tasks;
        expect(properties.takes.type).to.eql(['integer', 'null']);
      });
    });
  }
});
