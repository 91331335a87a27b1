import { Repository } from 'formbinding/server';
import type { Knex } from 'knex';
import { make, store } from '../database/records.js';
import { hooks } from './api.js';
import { Client, Invoice, InvoiceLine, Tag } from './models.js';

export async function invoicing(knex: Knex): Promise<void> {
  const [bakery, freight, library] = await store(knex, Client, [
    { name: 'Example Bakery', address: '1 Main Street\nBoston, MA 02134' },
    { name: 'Example Freight', address: '2 Harbor Road\nPortland, OR 97205' },
    { name: 'Example Library', address: '3 Park Avenue\nAustin, TX 78701' },
  ]);
  const [urgent, recurring] = await store(knex, Tag, [
    { name: 'Urgent' },
    { name: 'Recurring' },
    { name: 'Export' },
  ]);
  const line = (description: string, quantity: number, price: string) =>
    make(InvoiceLine, { description, quantity, price });
  const invoices: Partial<Invoice>[] = [
    {
      clientId: bakery!.id,
      issued: '2024-02-29',
      status: 'paid',
      tags: [recurring!.id!],
      lines: [line('Paper, A4', 10, '4.90'), line('Ink cartridge', 2, '31.50')],
    },
    { clientId: freight!.id, issued: '2024-05-14', status: 'sent', lines: [line('Envelopes', 500, '0.12')] },
    {
      clientId: library!.id,
      issued: '2024-07-01',
      tags: [urgent!.id!],
      lines: [line('Desk lamp', 1, '48.00')],
    },
  ];
  const repository = new Repository(knex, Invoice, { hooks, user: { id: 'manager' } });
  await repository.saveAll(invoices.map((values) => make(Invoice, values)));
}
