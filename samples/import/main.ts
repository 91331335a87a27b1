import { BindingSource, HttpStore } from 'formbinding';
import { writeCsv } from 'formbinding/csv';
import { CsvImport, Grid } from 'formbinding/ui';
import { writeXlsx } from 'formbinding/xlsx';
import { Customer } from '../models.js';

const store = new HttpStore(Customer, '/api/customers');
const customers = new BindingSource(store, { live: true });

new CsvImport(document.querySelector('#import')!, Customer, store);
new Grid(document.querySelector('#stored')!, customers, { label: 'Stored customers', filters: true });
document.addEventListener('formbinding:imported', () => void customers.refresh());

function download(name: string, file: Blob): void {
  Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name }).click();
}

document.querySelector('#export')!.addEventListener('click', async () => {
  const text = writeCsv(await store.find(customers.query), Customer);
  download('customers.csv', new Blob([text], { type: 'text/csv' }));
});
document.querySelector('#export-xlsx')!.addEventListener('click', async () => {
  download('customers.xlsx', await writeXlsx(await store.find(customers.query), Customer));
});
