import { BindingSource, FormBinder, HttpStore } from 'formbinding';
import { Grid, HistoryPanel, StatusPanel, Toolbar } from 'formbinding/ui';
import { Invoice } from './models.js';

const part = (id: string) => document.getElementById(id)!;
const store = new HttpStore(Invoice, '/invoices/api/invoices');

// An invoice is saved with its lines, its tags and its file, in one transaction.
const binder = new FormBinder(part('editor'), Invoice, store, { live: true });
const invoices = new BindingSource(store, { live: true });
invoices.bind(binder);
invoices.bind(part('paper'));

new Grid(part('list'), invoices, {
  label: 'Invoices',
  readOnly: true,
  columns: [
    { path: 'id', width: 64 },
    'clientId',
    { path: 'status', width: 80 },
    { path: 'total', width: 110 },
  ],
  view: { sort: { path: 'id', direction: 'desc' } },
  totals: { total: 'sum' },
});
new Grid(part('lineGrid'), invoices.detail('lines'), {
  label: 'Lines',
  search: false,
  columns: [
    'description',
    { path: 'quantity', width: 90 },
    { path: 'price', width: 90 },
    { path: 'amount', width: 110 },
  ],
});
new Toolbar(part('tools'), binder, { find: false });
new StatusPanel(part('state'), binder);
new HistoryPanel(part('history'), binder);
part('print').onclick = () => print();
