import { BindingSource, FormBinder, HttpStore } from 'formbinding';
import { Grid, StatusPanel, Toolbar } from 'formbinding/ui';
import { Contact } from './models.js';

const store = new HttpStore(Contact, '/api/contacts');

// Each property finds its control by id, name or label.
const binder = new FormBinder(document.forms[0], Contact, store);
new Toolbar(document.querySelector('#tools')!, binder, { find: false });
new StatusPanel(document.querySelector('#status')!, binder);

// The form shows the grid's current row.
const contacts = new BindingSource(store);
contacts.bind(binder);
new Grid(document.querySelector<HTMLElement>('#list')!, contacts, { label: 'Contacts', readOnly: true });
