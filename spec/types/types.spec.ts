import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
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

  it("can be named in a user's declaration files", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'formbinding-'));
    const project = join(folder, 'project');
    try {
      symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
      for (const name of ['dist', 'package.json'])
        cpSync(name, join(project, 'node_modules/formbinding', name), { recursive: true });
      cpSync('spec/types/tsconfig.json', join(project, 'tsconfig.json'));
      cpSync('spec/types/declarations.ts', join(project, 'index.mts'));
      expect(await run('node_modules/.bin/tsc', ['-p', project])).to.include({ stdout: '', code: 0 });
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
