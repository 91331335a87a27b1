import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { FormBinder, MemoryStore } from 'formbinding';
import { assertBinds, fillForm } from 'formbinding/testing';
import { Window } from 'happy-dom';
import { Contact } from '../src/models.js';

function openForm(): HTMLFormElement {
  const { document } = new Window();
  const page = readFileSync('public/index.html', 'utf8');
  document.write(page.slice(page.indexOf('<body')));
  return document.querySelector('form') as unknown as HTMLFormElement;
}

describe('the contact form', () => {
  it('has a control for each required property', () => {
    assertBinds(openForm(), Contact);
  });

  it('saves what is typed', async () => {
    const form = openForm();
    const store = new MemoryStore(Contact);
    const binder = new FormBinder(form, Contact, store);
    await fillForm(form, { name: 'Baker', email: 'baker@example.com', newsletter: true });
    assert.ok(await binder.save());
    assert.equal((await store.get(1))?.email, 'baker@example.com');
  });

  it('saves nothing without a name', async () => {
    const form = openForm();
    const binder = new FormBinder(form, Contact, new MemoryStore(Contact));
    await fillForm(form, { email: 'baker@example.com' });
    assert.equal(await binder.save(), false);
    assert.equal(binder.issues[0].message, 'Name is required.');
  });
});
