import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import { bindable, model } from 'formbinding';
import { make } from '../support/expectations.js';

class Audit {
  @bindable({ stamp: 'createdBy', type: 'integer' }) opener?: number;
  @bindable({ stamp: 'createdAt', type: 'date' }) day?: string;
}

@model({ table: 'steps' })
export class Step {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) taskId?: number;
  @bindable() text = '';
  @bindable({ stamp: 'updatedBy' }) editor?: string;
}

@model({ table: 'tasks' })
export class Task {
  @bindable({ key: true }) id?: number;
  @bindable() title = '';
  @bindable() note = '';
  @bindable({ list: () => Step }) steps: Step[] = [];
  @bindable({ type: () => Audit }) audit = new Audit();
  @bindable({ stamp: 'createdAt' }) created?: Date;
  @bindable({ stamp: 'createdBy' }) creator?: string;
  @bindable({ stamp: 'updatedAt' }) updated?: Date;
  @bindable({ stamp: 'updatedBy' }) editor?: string;
}

/** `storeOf` gives a store whose user is `session.user`, whoever that is at the time. */
export function stampsContract(storeOf, session) {
  const as = (id) => (session.user = id && { id });
  const task = (...texts) => make(Task, { title: 'a', steps: texts.map((text) => make(Step, { text })) });

  it('stamps a new record, whatever it came with', async () => {
    as('7');
    const started = Date.now();
    const store = storeOf(Task);
    const record = await store.save(Object.assign(task(), { creator: 'forged', created: new Date(0) }));
    expect(record).to.include({ creator: '7', editor: '7' });
    expect(record.audit).to.include({ opener: 7, day: new Date().toLocaleDateString('sv') });
    expect(+record.created).to.be.within(started, Date.now());
    expect(record.updated).to.deep.equal(record.created);
    expect(await store.get(record.id)).to.deep.equal(record);
  });

  it('stamps a change on the record and on the rows that changed', async () => {
    as('7');
    const store = storeOf(Task);
    const record = await store.save(task('x', 'y'));
    const { created } = record;
    await pause(3);
    as('8');
    Object.assign(record, { creator: 'forged', created: new Date(0), editor: 'forged' }).steps[1].text = 'z';
    await store.save(record);
    expect(record).to.deep.include({ creator: '7', created, editor: '8' });
    expect(record.updated).to.be.above(created);
    expect([record.audit.opener, ...record.steps.map(({ editor }) => editor)]).to.deep.equal([7, '7', '8']);
    expect(await store.get(record.id)).to.deep.equal(record);
  });

  it('leaves the stamps of a record that has not changed', async () => {
    as('7');
    const store = storeOf(Task);
    const record = await store.save(task());
    as('8');
    await store.save(Object.assign(record, { editor: 'forged' }));
    expect((await store.get(record.id)).editor).to.equal('7');
  });

  it('finds no conflict in stamps, and names nobody where there is no user', async () => {
    as('7');
    const store = storeOf(Task);
    const { id } = await store.save(task());
    const [mine, theirs] = [await store.get(id), await store.get(id)];
    as('8');
    await store.save(Object.assign(theirs, { note: 'theirs' }));
    as(undefined);
    await store.save(Object.assign(mine, { title: 'mine' }));
    expect(mine).to.include({ title: 'mine', note: 'theirs', creator: '7', editor: null });
  });
}
