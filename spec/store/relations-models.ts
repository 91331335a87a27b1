import { bindable, model } from 'formbinding';

@model({ table: 'regions' })
export class Region {
  @bindable({ key: true }) code = '';
  @bindable() name = '';
}

@model({ table: 'clients' })
export class Client {
  @bindable({ key: true, generated: false }) id?: number;
  @bindable() name = '';
  @bindable({ type: 'decimal', scale: 2 }) credit = null;
  @bindable({ references: () => Region }) region = null;
  @bindable({ references: () => Client }) parentId = null;
  @bindable({ list: 'string', references: () => Region, through: 'client_markets' }) markets = [];
}

@model({ table: 'agents' })
export class Agent {
  @bindable({ key: true, generated: false }) id?: number;
  @bindable() firstName = '';
  @bindable() lastName = '';
  @bindable({ list: 'integer', references: () => Agent, through: 'agent_deputies' }) deputies = [];
}

@model({ table: 'tags' })
export class Tag {
  @bindable({ key: true, generated: false }) id?: number;
  @bindable() name = '';
}

@model({ table: 'items' })
export class Item {
  @bindable({ key: true }) id?: number;
  @bindable() text = '';
  @bindable({ type: 'integer' }) quantity = 1;
  @bindable({
    list: 'integer',
    references: () => Tag,
    through: { table: 'item_tags', from: 'item', to: 'tag' },
  })
  tags = [];
}

@model({ table: 'invoices' })
export class Invoice {
  @bindable({ key: true }) id?: number;
  @bindable() title = '';
  @bindable({ type: 'integer' }) number = null;
  @bindable({ type: 'decimal', scale: 2 }) total = null;
  @bindable({ type: 'decimal', precision: 30 }) rate = null;
  @bindable({ references: () => Client }) clientId = null;
  @bindable({ references: () => Agent }) agentId = null;
  @bindable({ list: 'integer', references: () => Tag, through: 'invoice_tags' }) tags = [];
  @bindable({ list: () => Item, foreignKey: 'invoiceId' }) items = [];
}

@model({ table: 'baskets' })
export class Basket {
  @bindable({ key: true }) id?: number;
  @bindable({ list: 'string' }) value = [];
  @bindable({ list: 'integer' }) sizes = [];
  @bindable({ list: 'decimal', scale: 2 }) prices = [];
}

export const relatedModels = [Basket, Invoice, Client, Region, Agent, Tag];
/** Link tables are not among them: their rows go with their owners. */
export const relatedTables = ['baskets', 'items', 'invoices', 'clients', 'regions', 'agents', 'tags'];
