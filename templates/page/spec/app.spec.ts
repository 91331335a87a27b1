import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { connect, ensureSchema, Repository } from 'formbinding/server';
import { CLASS_NAME } from '../src/models.js';

describe('the form', function () {
  this.timeout(30_000);

  // The command reads the page as a browser does, however old its markup is.
  it('has a control for each required property', () => {
    execSync('formbinding check public/index.html --models src/models.ts --form "form[data-record]"');
  });

  it('has a class that can be stored', async () => {
    const knex = connect(':memory:');
    try {
      await ensureSchema(knex, [CLASS_NAME]);
      assert.deepEqual(await new Repository(knex, CLASS_NAME).find(), []);
    } finally {
      await knex.destroy();
    }
  });
});
