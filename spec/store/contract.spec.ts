import { HttpStore, MemoryStore } from 'formbinding';
import { createHandler, ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../support/databases.js';
import { attachmentContract, attachmentModels, attachmentTables } from './attachment-contract.js';
import { models, tables } from './contract-models.js';
import { historyContract } from './history-contract.js';
import { queryContract } from './query-contract.js';
import { referencesContract } from './references-contract.js';
import { relationsContract } from './relations-contract.js';
import { relatedModels, relatedTables } from './relations-models.js';
import { savingContract } from './saving-contract.js';
import { stampsContract } from './stamps-contract.js';
import { totalsContract } from './totals-contract.js';
import { valueContract } from './value-contract.js';

/** Who is signed in. */
const session = { user: undefined };

/** `storeOf` gives a store that is empty at the start of each spec. */
function contract(storeOf, database = undefined) {
  valueContract(storeOf);
  queryContract(storeOf);
  relationsContract(storeOf);
  totalsContract(storeOf);
  if (database) referencesContract(storeOf, database);
  savingContract(storeOf);
  attachmentContract(storeOf);
  stampsContract(storeOf, session);
  historyContract(storeOf, session);
}

describe('the store contract', () => {
  describe('MemoryStore', () => contract((Model) => new MemoryStore(Model, session)));

  for (const kind of DATABASES) {
    describe(`on ${kind}`, () => {
      const database = useDatabase(kind);
      let handler;
      before(async () => {
        await ensureSchema(database.knex, [...models, ...relatedModels, ...attachmentModels]);
        handler = createHandler({
          knex: database.knex,
          models: [...models, ...relatedModels, ...attachmentModels],
          user: () => session.user,
          authorize: () => true,
          limits: { pageSize: 20 },
        });
      });
      beforeEach(async () => {
        for (const table of [...tables, ...relatedTables, ...attachmentTables])
          await database.knex(table).delete();
      });
      const tableOf = (Model) => ({ Versioned: 'documents' })[Model.name] ?? `${Model.name.toLowerCase()}s`;
      const fetch = (url, init) => handler(new Request(url, init));

      describe('Repository', () =>
        contract((Model) => new Repository(database.knex, Model, session), database));
      describe('HttpStore', () =>
        contract(
          (Model) => new HttpStore(Model, `http://localhost/api/${tableOf(Model)}`, { fetch }),
          database,
        ));
    });
  }
});
