import { FormBinder, HttpStore } from 'formbinding';
import { FindBox, StatusPanel } from 'formbinding/ui';
import { Customer } from './models.js';

const binder = new FormBinder(document.forms[0]!, Customer, new HttpStore(Customer, '/api/customers'), {
  drafts: true,
  live: true,
});
new FindBox(document.querySelector('#tbFind')!, binder);
new StatusPanel(document.querySelector('#status')!, binder);
