import { expect } from 'chai';
import { eventually, expectAccessible, messageAt, useChromium } from '../support/chromium.js';

const BODY = `<script>document.dir = 'rtl'</script>
  <main><h1>חשבוניות</h1><div id="grid" style="height:260px"></div><div id="place"></div><div id="tools"></div><div id="status"></div></main>`;

async function show() {
  translate({
    isNotEmpty: 'יש למלא את השדה {label}.',
    save: 'שמירה',
    new: 'חדש',
    undo: 'ביטול',
    delete: 'מחיקה',
    find: 'חיפוש',
    position: '{0} מתוך {1}',
  });
  const Bill = defineModel('Bill', {
    id: { key: true, label: 'מספר' },
    client: { type: 'string', label: 'לקוח', default: '', rules: [IsNotEmpty()] },
    email: { type: 'string', label: 'דוא״ל', control: 'email' },
    due: { type: 'date', label: 'תאריך' },
    sent: { type: 'localdatetime', label: 'נשלח' },
    sum: { type: 'decimal', scale: 2, label: 'סכום' },
    balance: { type: 'decimal', scale: 2, label: 'יתרה', readOnly: true },
    isPaid: { type: 'boolean', label: 'שולם', default: false },
  });
  const values = {
    email: 'a@example.com',
    due: '2024-02-29',
    sent: '2024-02-01T09:30',
    sum: '-1234.50',
    balance: '-98765.40',
  };
  const bills = ['צפון בע״מ', 'North Ltd.'].map((client, at) =>
    Object.assign(new Bill(), values, { id: at + 1, client }),
  );
  window.source = new BindingSource(bills);
  new Grid($('#grid'), source, { label: 'חשבוניות' });
  new RecordNavigator($('#place'), source);
  const form = renderForm(Bill, {
    store: new MemoryStore(Bill),
    record: Object.assign(new Bill(), values),
    buttons: false,
  });
  $('main').append(form);
  new Toolbar($('#tools'), form.binder);
  new StatusPanel($('#status'), form.binder);
}

/** A cell's characters in the order in which they stand on the screen, from the left. */
function asSeen(cell) {
  const text = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT).nextNode();
  const leftOf = (at) => {
    const range = document.createRange();
    range.setStart(text, at);
    range.setEnd(text, at + 1);
    return range.getBoundingClientRect().left;
  };
  return [...[...text.data].keys()]
    .sort((a, b) => leftOf(a) - leftOf(b))
    .map((at) => text.data[at])
    .join('');
}

describe('A right-to-left page, in Chromium', () => {
  const kit = useChromium();
  const cell = (column, row = 2) =>
    kit.page.locator(`[aria-rowindex="${row}"] > [aria-colindex="${column}"]`);
  beforeEach(() => kit.open(BODY, show, { lang: 'he', viewport: { width: 1200, height: 800 } }));

  it('has its first column on the right, and the arrow keys go the way that they point', async () => {
    expect((await cell(1).boundingBox()).x).to.be.above((await cell(2).boundingBox()).x);
    await cell(2).click();
    await kit.page.keyboard.press('ArrowLeft');
    await eventually(() => kit.page.evaluate(() => document.activeElement.ariaColIndex), '3');
  });

  it('keeps the order within numbers, times and Latin text', async () => {
    expect(await cell(7).evaluate(asSeen)).to.equal('-98,765.40');
    expect(await cell(5).evaluate(asSeen)).to.equal(await cell(5).textContent());
    expect(await cell(2, 3).evaluate(asSeen)).to.equal('North Ltd.');
  });

  it('shows its messages, and is accessible', async () => {
    await kit.page.fill('[name=sum]', '-5');
    await kit.page.click('#tools .formbinding-save');
    await eventually(() => messageAt(kit.page, '[name=client]'), 'יש למלא את השדה לקוח.');
    await expectAccessible(kit.page);
  });
});
