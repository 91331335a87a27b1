import { expect } from 'chai';
import fc from 'fast-check';
import { useChromium } from '../../support/chromium.js';

const AWKWARD = ['\t', '\n', '\r\n', '"', "'", '=', '+', '-', '@', ' ', ',', ';', '0', 'a', 'é', '😀', '['];
const text = fc
  .array(fc.constantFrom(...AWKWARD), { minLength: 1, maxLength: 6 })
  .map((parts) => parts.join(''));
const instant = fc.date({ min: new Date('1980-01-01'), max: new Date('2100-01-01'), noInvalidDate: true });
const iso = (start, end) => instant.map((date) => date.toJSON().slice(start, end));

/** For each column, its field and its values in JSON's form. */
const COLUMNS = {
  text: [{ type: 'string' }, text],
  integer: [{ type: 'integer' }, fc.integer()],
  number: [{ type: 'number' }, fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0)],
  decimal: [
    { type: 'decimal', precision: 40, scale: 3 },
    fc.bigInt({ min: 1n, max: 10n ** 25n }).map((whole) => `${whole}.125`),
  ],
  big: [{ type: 'bigint' }, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String)],
  flag: [{ type: 'boolean' }, fc.boolean()],
  day: [{ type: 'date' }, iso(0, 10)],
  instant: [{ type: 'datetime' }, iso(0, 24)],
  clock: [{ type: 'localdatetime' }, iso(0, 19).filter((value) => !value.endsWith(':00'))],
  time: [{ type: 'time' }, iso(11, 19).filter((value) => !value.endsWith(':00'))],
  json: [{ type: 'json' }, fc.record({ a: text, b: fc.array(fc.integer()) }, { noNullPrototype: true })],
  tags: [{ list: 'string' }, fc.array(text, { minLength: 1, maxLength: 3 })],
  numbers: [
    { list: 'number' },
    fc.array(
      fc.integer().map((value) => value / 8),
      { minLength: 1, maxLength: 3 },
    ),
  ],
};
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

/** Runs in the page: copies all of one grid, pastes into an empty one, and gives both grids' values. */
async function copyAndPaste({ fields, rows, isTextOnly }) {
  const Row = defineModel('Row', fields);
  const revive = (row) =>
    Object.assign(new Row(), row, { instant: new Date(row.instant), big: BigInt(row.big) });
  const lists = [rows.map(revive), rows.map(() => new Row())];
  const hosts = [$('#from'), $('#to')];
  const grids = lists.map((list, at) => new Grid(hosts[at], list));
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const send = (event) => document.activeElement.dispatchEvent(event);
  const start = async (host) => {
    await frame();
    host.querySelector('[aria-rowindex="2"] > *').focus();
    await frame();
  };
  const clipboardData = new DataTransfer();
  await start(hosts[0]);
  send(
    new KeyboardEvent('keydown', { key: 'a', code: 'KeyA', ctrlKey: true, bubbles: true, cancelable: true }),
  );
  send(new ClipboardEvent('copy', { clipboardData, bubbles: true, cancelable: true }));
  if (isTextOnly)
    clipboardData.types
      .filter((type) => type !== 'text/plain')
      .forEach((type) => clipboardData.clearData(type));
  await start(hosts[1]);
  send(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  await frame();
  const message = hosts[1].querySelector('.formbinding-message').textContent;
  grids.forEach((grid) => grid.dispose());
  const plain = (list) =>
    JSON.parse(JSON.stringify(list, (_, value) => (typeof value === 'bigint' ? `${value}` : value)));
  return { message, copied: plain(lists[0]), pasted: plain(lists[1]) };
}

describe('copying and then pasting in a grid, in Chromium', () => {
  const kit = useChromium();
  const fields = mapValues(COLUMNS, ([field]) => field);
  const row = fc.record(
    mapValues(COLUMNS, ([, values]) => values),
    { noNullPrototype: true },
  );

  for (const lang of ['en', 'de']) {
    for (const isTextOnly of [false, true]) {
      it(`keeps every value, ${isTextOnly ? "through a spreadsheet's text" : 'between grids'} (${lang})`, async () => {
        const body = '<div id="from" style="height:200px"></div><div id="to" style="height:200px"></div>';
        const page = await kit.open(body, undefined, { lang, timezoneId: 'Europe/Berlin' });
        const rows = fc.sample(row, { seed: 14, numRuns: 150 });
        const { message, copied, pasted } = await page.evaluate(copyAndPaste, { fields, rows, isTextOnly });
        expect(message).not.to.match(/Nothing was changed/);
        copied.forEach((record, at) => expect(pasted[at]).to.deep.equal(record));
        expect(copied).to.have.length(150);
      });
    }
  }
});
