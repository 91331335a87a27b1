import { expect } from 'chai';
import { IsNotEmpty } from 'class-validator';
import { defineModel, FormBinder, MemoryStore } from 'formbinding';
import { assertBinds, fillForm } from 'formbinding/testing';
import { rejection } from '../support/expectations.js';
import { formWith } from '../support/happy-dom.js';

const Customer = defineModel('Customer', {
  id: { key: true },
  lastName: { default: '', rules: [IsNotEmpty()] },
  state: { type: 'string' },
  newsletter: { default: true },
  size: { type: 'integer' },
});
const HTML = `<input id="tbLastName" value="kept"><select id="cbState"><option value=""></option><option value="OR">Oregon</option></select><label><input type="checkbox" id="chkNewsletter"> Send news</label>
  <label><input type="radio" name="size" value="1"> Small</label><label><input type="radio" name="size" value="2"> Large</label><input id="locked" disabled>`;

describe("helpers for users' specs", () => {
  it('passes a form that fits its class, and does not touch it', () => {
    const { form, $ } = formWith(HTML);
    expect([assertBinds(form, Customer).bound.length, $('input').value]).to.deep.equal([4, 'kept']);
  });

  it('fails a renamed control, and suggests it', () => {
    expect(() => assertBinds(formWith(HTML.replace('tbLastName', 'tbLasName')).form, Customer)).to.throw(
      /lastName is required and has no control\. Did you mean <input id="tbLasName">/,
    );
  });

  it('fails a tie', () =>
    expect(() => assertBinds(formWith(`${HTML}<input id="txtState">`).form, Customer)).to.throw(
      /state: a tie/,
    ));

  it('fills a form as a person would', async () => {
    const [{ form }, store] = [formWith(HTML), new MemoryStore(Customer)];
    const binder = new FormBinder(form, Customer, store);
    await fillForm(form, { lastName: 'Baker', state: 'Oregon', 'Send news': false, size: 'Large' });
    await binder.save();
    expect({ ...(await store.get(1)) }).to.deep.equal({
      id: 1,
      lastName: 'Baker',
      state: 'OR',
      newsletter: false,
      size: 2,
    });
  });

  it('refuses what a person could not do', async () => {
    const errors = await Promise.all(
      [{ nope: 1 }, { state: 'Utopia' }, { locked: 'x' }].map((entries) =>
        rejection(fillForm(formWith(HTML).form, entries)),
      ),
    );
    expect(errors.map(({ message }) => message).join()).to.match(
      /no control is called nope.*has no choice "Utopia".*locked is disabled/,
    );
  });
});
