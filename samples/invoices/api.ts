import { ValidationError } from 'formbinding';
import { createHandler, hooksFor, Repository, type Handler } from 'formbinding/server';
import type { Knex } from 'knex';
import { Client, Invoice, invoicingModels } from './models.js';
import { signedIn } from './sign-in.js';

export const hooks = [
  hooksFor(Invoice, {
    async saving({ record, before, trx }) {
      if (record.status !== 'draft' && !record.lines.length)
        throw new ValidationError([
          { path: 'status', code: 'empty', message: 'Add a line before sending it.' },
        ]);
      record.total = record.amountDue;
      // An invoice keeps the address that it was made out to, even if the client moves.
      if (record.clientId === before?.clientId) return;
      const client = await new Repository(trx, Client).get(record.clientId!);
      record.billTo = client ? `${client.name}\n${client.address}` : '';
    },
  }),
];

export function invoicingApi(knex: Knex): Handler {
  return createHandler({
    knex,
    basePath: '/invoices/api',
    models: invoicingModels,
    user: signedIn,
    hooks,
    live: true,
    authorize(_request, model, action, user) {
      if (!user) return new Response('Please sign in.', { status: 401 });
      if (user.isManager || action === 'read') return true;
      // A clerk writes drafts, and a manager sends them.
      return model === Invoice && { where: { status: 'draft' }, lock: ['status'] };
    },
  });
}
