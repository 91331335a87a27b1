import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs a TypeScript file as `npm start` does. */
export const LOADER = ['--import', '@swc-node/register/esm-register'];

/** Starts a Node server, and resolves once it has printed its address. */
export function startServer(args, { env = {}, cwd = undefined } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, PORT: '0', ...env } });
  const exited = once(child, 'exit');
  const server = { url: undefined, output: '', stop: (signal = 'SIGTERM') => (child.kill(signal), exited) };
  return new Promise((resolve, reject) => {
    const note = (chunk) => {
      server.url ??= /http:\/\/[\d.]+:\d+/.exec((server.output += chunk))?.[0];
      if (server.url) resolve(server);
    };
    child.stdout.on('data', note);
    child.stderr.on('data', note);
    exited.then(() => reject(new Error(`The server ended:\n${server.output}`)));
  });
}

/** Runs a command to its end. */
export async function run(command, args, { env = {}, cwd = undefined } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const result = { code: undefined, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (result[stream] += chunk));
  [result.code] = await once(child, 'close');
  return result;
}
