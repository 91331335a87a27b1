import { IsInt, IsNotEmpty, MaxLength, Min } from 'class-validator';
import { defineModel, FormBinder, MemoryStore } from 'formbinding';

const KEYSTROKES = 50;
const ADDED_ROWS = 5;

const Line = defineModel('Line', {
  id: { key: true },
  item: { default: 'Ink', rules: [IsNotEmpty(), MaxLength(80)] },
  code: { default: 'A1', rules: [MaxLength(10)] },
  quantity: { type: 'integer', default: 1, rules: [IsInt(), Min(1)] },
  price: { type: 'decimal', scale: 2, default: '9.50' },
  note: { default: '' },
});
const Order = defineModel('Order', {
  id: { key: true },
  customer: { default: 'Ada', rules: [IsNotEmpty()] },
  lines: { list: () => Line, foreignKey: 'orderId' },
});

const CELLS = ['item', 'code', 'quantity', 'price', 'note'].map((name) => `<td><input name="${name}"></td>`);
const FORM = `<input name="customer"><table><tbody><template id="lines"><tr>${CELLS.join('')}</tr></template></tbody></table>
  <button>Save</button><button type="reset">Undo</button>`;

let binder, form;

window.setUp = async (rows) => {
  form = document.body.appendChild(document.createElement('form'));
  form.innerHTML = FORM;
  const store = new MemoryStore(Order);
  await store.save(Object.assign(new Order(), { lines: Array.from({ length: rows }, () => new Line()) }));
  binder = new FormBinder(form, Order, store, { drafts: true });
  await binder.load(1);
};

/** The mean time of a job, each until the library's microtasks have run. */
async function time(count, job) {
  const start = performance.now();
  for (let at = 0; at < count; at++) {
    job(at);
    await null;
  }
  return (performance.now() - start) / count;
}

function expect(isSo, what) {
  if (!isSo) throw new Error(`The benchmark expected ${what}.`);
}

/** Leaves the record as it found it. Once it has been validated, as by a save, every field's rules are live. */
window.round = async ({ isValidated }) => {
  const { lines } = binder.record;
  const { length } = lines;
  const input = form.elements[`lines[${length >> 1}][item]`];
  if (isValidated) await binder.binding.validate();
  input.focus();
  await new Promise(requestAnimationFrame);

  const keystroke = await time(KEYSTROKES, (at) => {
    input.value = `Ink ${at}`;
    input.dispatchEvent(new InputEvent('input', { bubbles: true }));
  });
  const addRow = await time(ADDED_ROWS, () => lines.push(new Line()));
  expect(form.elements[`lines[${length + ADDED_ROWS - 1}][item]`]?.value === 'Ink', 'the new rows');
  const removeRow = await time(ADDED_ROWS, () => lines.pop());
  const draft = await time(1, () => dispatchEvent(new Event('pagehide')));
  expect(Object.values(localStorage).join().includes(input.value), 'a draft with the last keystroke');

  await binder.undo();
  return { keystroke, addRow, removeRow, draft };
};
