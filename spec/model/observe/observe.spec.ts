import { expect } from 'chai';
import { bindable, FormBinding, observe, watch } from 'formbinding';
import { formWith } from '../../support/happy-dom.js';

describe('change notification', () => {
  it('leaves keys, spread and JSON as they were', () => {
    class Person {
      @bindable() name = 'Ada';
      @bindable() declare nick: string;
      @bindable() get shout(): string {
        return this.name.toUpperCase();
      }
    }
    const person = new Person();
    FormBinding.bind(formWith('<input id="name"><input id="nick"><output id="shout"></output>').form, person);
    expect([Object.keys(person), { ...person }, JSON.stringify(person)]).to.deep.equal([
      ['name'],
      { name: 'Ada' },
      '{"name":"Ada"}',
    ]);
    person.nick = 'A';
    expect(Object.keys(person)).to.deep.equal(['name', 'nick']);
  });

  it('reads no other getter and writes no other control when one property is set', async () => {
    let reads = 0;
    class Person {
      @bindable() name = '';
      @bindable() city = '';
      @bindable() get place(): string {
        reads++;
        return `in ${this.city}`;
      }
    }
    const { form, $ } = formWith('<input id="name"><input id="city"><span id="place"></span>');
    const person = FormBinding.bind(form, new Person()).model;
    $('#city').value = 'untouched';
    reads = 0;
    person.name = 'Ada';
    await null;
    expect([$('#name').value, $('#city').value, reads]).to.deep.equal(['Ada', 'untouched', 0]);
    person.city = 'Oslo';
    await null;
    expect($('#place').textContent).to.equal('in Oslo');
  });

  it('follows a getter into lists, rows and properties that are not bindable', async () => {
    class Order {
      rate = 2;
      lines = [{ amount: 1 }];
      @bindable() get total(): number {
        return this.rate * this.lines.reduce((sum, { amount }) => sum + amount, 0);
      }
    }
    const { form, $ } = formWith('<output id="total"></output>');
    const order = FormBinding.bind(form, new Order()).model;
    const shown = [];
    for (const change of [
      () => order.lines.push({ amount: 2 }),
      () => (order.lines[1].amount = 4),
      () => (order.rate = 3),
    ]) {
      change();
      await null;
      shown.push($('#total').textContent);
    }
    expect(shown).to.deep.equal(['6', '10', '15']);
  });

  it('follows a replaced nested object, and lets go of the old one', async () => {
    const { form, $ } = formWith('<input name="address.city">');
    const old = { city: 'Oslo' };
    const person = FormBinding.bind(form, { address: old }).model;
    person.address = { city: 'Bergen' };
    await null;
    old.city = 'Stale';
    await null;
    expect($('input').value).to.equal('Bergen');
  });

  it('lets one watcher throw without stopping the rest', async () => {
    const [state, seen, errors, report] = [observe({ n: 0 }), [], [], console.error];
    watch(() => state.n && expect.fail('broken'));
    const stop = watch(() => seen.push(state.n));
    console.error = (error) => errors.push(error.message);
    state.n = 1;
    await null;
    console.error = report;
    stop();
    expect([seen, errors]).to.deep.equal([[0, 1], ['broken']]);
  });
});
