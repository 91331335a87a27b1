import { BindingSource, HttpStore } from 'formbinding';
import { Grid, renderForm, StatusPanel, Toolbar } from 'formbinding/ui';
import { tables } from './tables.js';

const part = (selector: string) => document.querySelector<HTMLElement>(selector)!;

for (const { name, label } of tables) {
  const link = document.createElement('a');
  link.href = `?${new URLSearchParams({ table: name })}`;
  link.textContent = label;
  part('nav').append(link);
}

const wanted = new URLSearchParams(location.search).get('table');
const { name, label, Model, isReadOnly } = tables.find((table) => table.name === wanted) ?? tables[0];
part('h1').textContent = label;

const store = new HttpStore(Model, `/api/${encodeURIComponent(name)}`);
const records = new BindingSource(store);
new Grid(part('#list'), records, { label, readOnly: true });

if (!isReadOnly) {
  // For a form of your own, write its HTML and use `new FormBinder(form, Model, store)`.
  const form = renderForm(Model, { store, buttons: false });
  const binder = form.binder!;
  part('main').append(form);
  records.bind(binder);
  new Toolbar(part('#tools'), binder, { find: false });
  new StatusPanel(part('#status'), binder);
}
