import { expect } from 'chai';
import fc from 'fast-check';
import { defineModel, FormBinder, HttpStore } from 'formbinding';
import { connect, createHandler, ensureSchema, Repository } from 'formbinding/server';
import { eventually } from '../support/chromium.js';
import { formWith } from '../support/happy-dom.js';
import { make, pause } from './live-kit.js';

const text = { default: '' };
const Row = defineModel('Row', { id: { key: true }, label: text, note: text }, { table: 'rows' });
const Sheet = defineModel(
  'Sheet',
  { id: { key: true }, a: text, b: text, rows: { list: () => Row, foreignKey: 'sheetId' } },
  { table: 'sheets' },
);
const MARKUP =
  '<input name="a"><input name="b"><template id="rows"><p><input name="label"><input name="note"></p></template>';

const action = fc.constantFrom(
  ...['type', 'type', 'type', 'type', 'save', 'save', 'save', 'wait', 'wait'],
  ...['leave', 'undo', 'addRow', 'removeRow', 'loseNotices', 'reconnect'],
);
const scenario = fc.array(fc.record({ action, page: fc.nat(2), pick: fc.nat(7) }), {
  minLength: 25,
  maxLength: 50,
});

const textsOf = ({ a, b, rows }) => [a, b, ...rows.flatMap(({ label, note }) => [label, note])];

/** A person's page, on a network that can lose its notices. */
class Page {
  /** By input: what has been typed there, and neither saved nor given up. */
  typed = new Map();
  /** Every text that this page has had on its screen, or been asked about. */
  seen = new Set(['']);
  isLosing = false;
  keepsMine = true;

  constructor(handler) {
    const fetch = async (url, init) => {
      const response = await handler(new Request(url, init));
      if (!url.endsWith('$live')) return response;
      const start = (controller) => (this.cut = () => controller.error(new Error('The network failed.')));
      const transform = (chunk, controller) => this.isLosing || controller.enqueue(chunk);
      return new Response(response.body.pipeThrough(new TransformStream({ start, transform })), response);
    };
    const resolveConflict = async (clashes) => {
      for (const { theirs } of clashes)
        for (const each of Object.values(Object(theirs)).concat(theirs)) this.seen.add(each);
      return this.keepsMine ? [] : clashes.map(({ path }) => path);
    };
    this.form = formWith(MARKUP).form;
    const store = new HttpStore(Sheet, 'http://localhost/api/sheets', { fetch });
    this.binder = new FormBinder(this.form, Sheet, store, { live: true, resolveConflict });
  }

  get inputs() {
    return [...this.form.querySelectorAll('input')];
  }

  get screen() {
    return this.inputs.map(({ value }) => value);
  }

  type(pick, token) {
    const input = this.inputs[pick % this.inputs.length];
    input.focus();
    // What a person types over, they have seen.
    this.seen.add(input.value);
    input.value = token;
    input.dispatchEvent(new input.ownerDocument.defaultView.Event('input', { bubbles: true }));
    this.typed.set(input, token);
  }

  leave() {
    this.form.ownerDocument.activeElement?.blur();
  }

  async undo() {
    await this.binder.undo();
    this.typed.clear();
  }

  addRow(_, token) {
    this.binder.record.rows.push(make(Row, { label: token }));
  }

  removeRow(pick) {
    const { rows } = this.binder.record;
    const [row] = rows.splice(pick % (rows.length || 1), 1);
    for (const gone of row ? [row.label, row.note] : []) this.seen.add(gone);
    for (const [input, token] of this.typed)
      if (token === row?.label || token === row?.note) this.typed.delete(input);
  }

  wait(pick) {
    return pause(30 + pick * 25);
  }

  loseNotices() {
    this.isLosing = true;
  }

  reconnect() {
    this.isLosing = false;
    this.cut?.();
  }
}

/** A save stores all that was typed, unless the person gives way, and replaces nothing that they never saw. */
async function save(page, pick, stored) {
  const before = await stored();
  page.keepsMine = pick % 3 > 0;
  expect(await page.binder.save(), 'the save').to.equal(true);
  const after = await stored();
  if (page.keepsMine) expect(after).to.include.members([...page.typed.values()]);
  expect([...page.seen], 'what was overwritten').to.include.members(
    before.filter((old) => !after.includes(old)),
  );
  page.typed.clear();
}

async function play(steps) {
  const knex = connect(':memory:');
  await ensureSchema(knex, [Sheet]);
  const sheets = new Repository(knex, Sheet);
  await sheets.save(make(Sheet, { rows: [new Row(), new Row()] }));
  const stored = async () => textsOf(await sheets.get(1));
  const handler = createHandler({ knex, models: [Sheet], authorize: () => true, live: true });
  const pages = [0, 1, 2].map(() => new Page(handler));
  const expectTypingKept = () => {
    for (const { screen, typed } of pages)
      expect(screen, 'typed text').to.include.members([...typed.values()]);
  };
  try {
    for (const { binder } of pages) await binder.load(1);
    for (const [at, { action, page, pick }] of steps.entries()) {
      if (action === 'save') await save(pages[page], pick, stored);
      else await pages[page][action](pick, `text ${at}`);
      await pause(0);
      expectTypingKept();
    }
    for (const page of pages) page.reconnect();
    await pause(400);
    expectTypingKept();
    for (const [at, page] of pages.entries()) await (at % 2 ? page.undo() : save(page, 1, stored));
    for (const page of pages) page.leave();
    const texts = (await stored()).sort();
    const states = () => pages.map(({ screen, binder }) => [screen.sort(), binder.isDirty]);
    await eventually(
      states,
      pages.map(() => [texts, false]),
      15_000,
    );
  } finally {
    for (const { binder } of pages) binder.dispose();
    await knex.destroy();
  }
}

describe('three live pages, after any order of edits, saves and lost notices', () => {
  it('agree with the database, have lost no typed text, and have overwritten nothing unseen', async function () {
    this.timeout(120_000);
    const seed = Number(process.env.SEED ?? 1);
    // They mostly wait, so they are played at once, each on a database of its own.
    const results = await Promise.allSettled(fc.sample(scenario, { seed, numRuns: 25 }).map(play));
    const failures = results.flatMap(({ reason }, at) =>
      reason ? `Run ${at} of seed ${seed}: ${reason.stack}` : [],
    );
    expect(failures).to.deep.equal([]);
  });
});
