import { expect } from 'chai';
import { run } from '../support/processes.js';

/** Runs a shell command that must succeed, and resolves to what it printed. */
export async function succeed(command, cwd = undefined) {
  const { code, stdout, stderr } = await run('sh', ['-c', command], { cwd });
  expect(code, `${command}\n${stdout}${stderr}`).to.equal(0);
  return stdout;
}
