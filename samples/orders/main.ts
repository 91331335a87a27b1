import { BindingSource, FormBinder, HttpStore } from 'formbinding';
import { Grid, RecordNavigator, StatusPanel, Toolbar } from 'formbinding/ui';
import { Customer } from '../models.js';

const part = (id: string) => document.getElementById(id)!;
const store = new HttpStore(Customer, '/api/customers');

// A customer is saved with all of its orders and their lines, in one transaction.
const binder = new FormBinder(document.forms[0]!, Customer, store, {
  bindings: [{ control: 'grandTotal', get: (customer) => customer.total }],
});
const customers = new BindingSource(store);
const orders = customers.detail('orders');
customers.bind(binder);

new RecordNavigator(part('navigator'), customers);
new Toolbar(part('tools'), binder);
new StatusPanel(part('status'), binder);
new Grid(part('orderGrid'), orders, {
  label: 'Orders',
  search: false,
  columns: [{ path: 'id', width: 64 }, 'ordered', { path: 'status', width: 110 }, 'total'],
});
new Grid(part('lineGrid'), orders.detail('lines'), {
  label: 'Lines',
  search: false,
  columns: [
    'productId',
    { path: 'quantity', width: 90 },
    { path: 'price', width: 90 },
    { path: 'total', width: 100 },
  ],
});
