import { launchChromium } from '../spec/support/chromium.js';
import { table } from './report.js';

/** Runs in the page. The store has a record, so that every row is matched by its key, and keeps nothing that is saved. */
async function importAtTheLimit() {
  const { CsvImport, defineModel } = window.FormBinding;
  const Sale = defineModel('Sale', {
    id: { type: 'integer', key: true },
    name: { default: '' },
    city: { default: '' },
    day: { type: 'date' },
    amount: { type: 'decimal', scale: 2 },
  });
  const parts = [new Blob(['id,name,city,day,amount\n'])];
  const lineOf = (id) => `${id},Person ${id},Zürich,2024-03-25,${id % 1000}.50\n`;
  let rows = 0;
  for (let size = 0; size < 127.5 * 2 ** 20; rows += 10_000) {
    parts.push(new Blob([Array.from({ length: 10_000 }, (_, at) => lineOf(rows + at)).join('')]));
    size += parts.at(-1).size;
  }
  let saved = 0;
  const store = {
    find: async ({ where }) => (where ? [] : [new Sale()]),
    async saveAll(records) {
      for (const record of records) record.id = ++saved;
    },
  };
  const screen = new CsvImport(document.body, Sale, store);
  const start = performance.now();
  await screen.open(new Blob(parts));
  const checked = performance.now();
  await screen.start();
  if (saved !== rows)
    throw new Error(`${saved} of ${rows} rows were saved. ${document.body.innerText.slice(-200)}`);
  return [`${rows} rows`, (checked - start) / 1000, (performance.now() - checked) / 1000];
}

/** The page would crash if it needed more than its heap. */
export async function screenAtTheLimit() {
  const browser = await launchChromium(['--js-flags=--max-old-space-size=512']);
  try {
    const page = await browser.newPage();
    await page.addStyleTag({ path: 'dist/style.css' });
    await page.addScriptTag({ path: 'dist/formbinding-ui.min.js' });
    const row = await page.evaluate(importAtTheLimit);
    table('The import screen on such a file, with the same heap, in seconds', ['', 'check', 'import'], [row]);
  } finally {
    await browser.close();
  }
}
