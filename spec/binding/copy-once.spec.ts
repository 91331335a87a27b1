import { expect } from 'chai';
import { defineModel, FormBinding } from 'formbinding';
import { brief, make } from '../support/expectations.js';
import { formWith } from '../support/happy-dom.js';

const Visit = defineModel('Visit', {
  name: { default: '' },
  age: { type: 'integer' },
  when: { type: 'datetime' },
  paid: { default: false },
  room: { type: 'integer' },
});
const HTML =
  '<input id="name"><input id="age"><input id="when" type="datetime-local"><input id="paid" type="checkbox"><select id="room"><option>1</option></select>';

describe('the one-shot copies', () => {
  it('copy at once, and only once', async () => {
    const [{ form, $ }, visit] = [formWith(HTML), make(Visit, { name: 'Ada', age: 36, paid: true })];
    FormBinding.bindObjectToControls(visit, form);
    visit.name = 'Later';
    await null;
    expect([$('#name').value, $('#age').value, $('#paid').checked]).to.deep.equal(['Ada', '36', true]);
  });

  it('convert what they can, and return the issues of the rest', () => {
    const [{ form, $ }, visit] = [formWith(HTML), make(Visit, { age: 5, paid: true })];
    $('#name').value = '007';
    $('#age').value = 'five';
    expect(brief(FormBinding.bindControlsToObject(visit, form))).to.deep.equal(['age isNumber']);
    expect({ ...visit }).to.deep.equal({ name: '007', age: 5, when: null, paid: false, room: 1 });
  });

  it('alter nothing on the way there and back', () => {
    const values = {
      name: 'two\nlines',
      age: 0,
      when: new Date('2024-07-01T10:20:30.456Z'),
      paid: null,
      room: 99,
    };
    const [{ form }, visit] = [formWith(HTML), make(Visit, values)];
    FormBinding.bindObjectToControls(visit, form);
    FormBinding.bindControlsToObject(visit, form);
    expect({ ...visit }).to.deep.equal(values);
  });

  it('make the rows that the markup has', () => {
    const Order = defineModel('Order', { visits: { list: () => Visit } });
    const order = new Order();
    FormBinding.bindControlsToObject(
      order,
      formWith(
        '<input name="visits[0][age]" value="1"><input name="visits[1][age]" value="2"><input name="visits[2][age]">',
      ).form,
    );
    expect(order.visits.map(({ age }) => age)).to.deep.equal([1, 2]);
  });
});
