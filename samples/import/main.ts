import { BindingSource, HttpStore } from 'formbinding';
import { writeCsv } from 'formbinding/csv';
import { CsvImport, Grid } from 'formbinding/ui';
import { Customer } from '../models.js';

const store = new HttpStore(Customer, '/api/customers');
const customers = new BindingSource(store);

new CsvImport(document.querySelector('#import')!, Customer, store);
new Grid(document.querySelector('#stored')!, customers, { label: 'Stored customers', filters: true });
document.addEventListener('formbinding:imported', () => void customers.refresh());

document.querySelector('#export')!.addEventListener('click', async () => {
  const file = new Blob([writeCsv(await store.find(customers.query), Customer)], { type: 'text/csv' });
  Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(file),
    download: 'customers.csv',
  }).click();
});
