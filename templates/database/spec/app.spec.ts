import assert from 'node:assert/strict';
import { Repository } from 'formbinding/server';
import { knex } from '../src/database.js';
import { tables } from '../src/tables.js';

// These specs only read. They fail when a table no longer fits its class.
describe('the database', function () {
  this.timeout(30_000);
  after(() => knex.destroy());

  for (const { name, Model } of tables) {
    it(`gives the rows of ${name} as records`, async () => {
      const records = await new Repository(knex, Model).find({ limit: 10 });
      assert.ok(records.every((record) => record instanceof Model));
    });
  }
});
