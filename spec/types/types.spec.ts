import { expect } from 'chai';
import { run } from '../support/processes.js';

// The other files here are only compiled, against the built types.
describe('the types', function () {
  this.timeout(120_000);

  for (const flags of [[], ['--experimentalDecorators']]) {
    it(`take what is right and refuse what is wrong ${flags}`, async () => {
      expect(await run('node_modules/.bin/tsc', ['-p', 'spec/types', ...flags])).to.include({
        stdout: '',
        code: 0,
      });
    });
  }
});
