import { IsNotEmpty, Min } from 'class-validator';
import { bindable, model } from 'formbinding';
import { Ledger, Rate } from './history-contract.js';
import { Task } from './stamps-contract.js';

export class Address {
  @bindable() street = '';
  @bindable() city = '';
}

@model({ table: 'lines' })
export class Line {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) @Min(1) quantity = 1;
  @bindable({ type: 'string', unique: true }) serial = null;
}

@model({ table: 'orders' })
export class Order {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) customerId = null;
  @bindable() note = '';
  @bindable({ list: () => Line, foreignKey: 'orderId' }) lines = [];
}

@model({ table: 'customers' })
export class Customer {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() name = '';
  @bindable({ type: 'string', unique: true }) email = null;
  @bindable({ type: 'integer' }) visits = 0;
  @bindable({ type: () => Address }) address = new Address();
  @bindable({ list: () => Order, foreignKey: 'customerId' }) orders = [];
}

@model({ table: 'samples' })
export class Sample {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'string' }) string = null;
  @bindable({ type: 'text' }) text = null;
  @bindable({ type: 'integer' }) integer = null;
  @bindable({ type: 'number' }) number = null;
  @bindable({ type: 'bigint' }) bigint = null;
  @bindable({ type: 'decimal', scale: 2 }) decimal = null;
  @bindable({ type: 'boolean' }) boolean = null;
  @bindable({ type: 'date' }) date = null;
  @bindable({ type: 'time' }) time = null;
  @bindable({ type: 'datetime' }) datetime = null;
  @bindable({ type: 'json' }) json = null;
  @bindable({ type: ['red', 'green'] }) colour = null;
  @bindable({ list: 'date' }) days = [];
  @bindable({ list: () => Address }) places = [];
}

/** It has no lists and no JSON, so an update can be one statement. */
@model({ table: 'notes' })
export class Note {
  @bindable({ key: true }) id?: number;
  @bindable() title = '';
  @bindable() body = '';
}

@model({ table: 'documents' })
export class Versioned {
  @bindable({ key: true }) id?: number;
  @bindable({ version: true }) version?: number;
  @bindable() title = '';
  @bindable() body = '';
}

@model({ table: 'prices' })
export class Price {
  @bindable({ key: true }) product = '';
  @bindable({ key: true, type: 'date' }) since = null;
  @bindable({ type: 'decimal', scale: 2 }) amount = null;
}

@model({ table: 'codes' })
export class Code {
  @bindable({ key: true }) code = '';
  @bindable() meaning = '';
}

export const models = [Ledger, Rate, Task, Customer, Sample, Note, Versioned, Price, Code];
export const tables = [
  'formbinding_history',
  'postings',
  'ledgers',
  'rates',
  'steps',
  'tasks',
  'lines',
  'orders',
  'customers',
  'samples',
  'notes',
  'documents',
  'prices',
  'codes',
];
