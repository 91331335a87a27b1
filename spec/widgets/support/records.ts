import { ValidateBy } from 'class-validator';
import { bindable, model } from 'formbinding';
import { createHandler, ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { eventually } from '../../support/chromium.js';
import { useDatabase } from '../../support/databases.js';
import { CLASS_API, ONE_SCRIPT, PATIENCE, useSite } from './site.js';

/** Refuses a field on the server while the record's title is that field's name. */
const Refusable = () =>
  ValidateBy(
    { name: 'refusable', validator: { validate: (_, { object, property }) => object.title !== property } },
    { message: 'That will not do.' },
  );

/** A field of each type. A page has the title, and one of the others. */
@model({ table: 'entries' })
class Entry {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'string' }) title = null;
  @bindable({ type: 'string' }) @Refusable() code = null;
  @bindable({ type: 'text' }) @Refusable() body = null;
  @bindable({ list: 'string' }) @Refusable() tags = [];
  @bindable({ type: 'date' }) @Refusable() day = null;
  @bindable({ type: 'localdatetime' }) @Refusable() due = null;
  @bindable({ type: 'decimal', scale: 3 }) @Refusable() amount = null;
  @bindable({ type: 'boolean' }) @Refusable() agreed = false;
}

export const ENTRIES = ['class API', 'one script'];

const FORM_BY_ENTRY = {
  'class API': `${CLASS_API}<form>`,
  'one script': `${ONE_SCRIPT}<form data-formbinding="/api/entries">`,
};

/** Runs in the page. */
async function bind() {
  const [form] = document.forms;
  if (!form.dataset.formbinding) {
    const Entry = await loadModel('/api/entries');
    window.editor = new FormBinder(form, Entry, new HttpStore(Entry, '/api/entries'));
  } else window.editor = await FormBinding.of(form);
}

/** Waits until `read` gives a value. */
export const until = (read, expected) => eventually(read, expected, PATIENCE);

/** A form with one widget, as an editor of records in a real database. */
export function useRecords() {
  const [site, database] = [useSite(), useDatabase('SQLite')];
  let entries;
  before(async () => {
    await ensureSchema(database.knex, [Entry]);
    entries = new Repository(database.knex, Entry);
    site.api = toNodeListener(createHandler({ knex: database.knex, models: [Entry], authorize: () => true }));
  });

  const records = {
    site,
    add: async (values) => (await entries.save(Object.assign(new Entry(), values))).id,
    stored: (id) => entries.get(id),
    load: (id) => site.page.evaluate((key) => editor.load(key), id),
    isDirty: () => site.page.evaluate(() => editor.isDirty),

    /** Opens a page with a record on it. The widget starts before the binding, or when the record is showing. */
    async open({ head, control, start }, { entry, isLate, id }) {
      const form = `${FORM_BY_ENTRY[entry]}<p><label>Title <input id="title"></label></p>
        <div id="field">${control}</div><p><input id="after" aria-label="After"></p>
        <div style="margin-top: 340px"><button id="btnSave">Save</button> <button id="btnNew">New</button>
        <button type="reset" id="btnUndo">Undo</button></div></form>`;
      const source = `${start}`.replace(/^start ?\(/, 'function (');
      // The one script binds when the page has been parsed.
      const starter = `<script>window.start = ${source}; window.started = ${!isLate} && start();</script>`;
      const page = await site.open(`${head}<body>${form}${starter}`);
      if (entry === 'class API') await page.evaluate(async () => void (await started));
      await page.evaluate(bind);
      await records.load(id);
      await page.evaluate(async () => void (await (started === false ? start() : started)));
      return page;
    },
  };
  return records;
}
