import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { bindable, model } from 'formbinding';
import { findProgram } from '../support/needs.js';

@model({ table: 'clients' })
export class Client {
  @bindable({ key: true }) id?: number;
  @bindable() name = '';
}

@model({ table: 'tags' })
export class Tag {
  @bindable({ key: true }) id?: number;
  @bindable() name = '';
}

@model({ table: 'items' })
export class Item {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) billId = null;
  @bindable() article = '';
  @bindable({ type: 'integer' }) quantity = 1;
}

@model({ table: 'bills' })
export class Bill {
  @bindable({ key: true }) id?: number;
  @bindable() title = '';
  @bindable() city = '';
  @bindable({ type: 'text' }) notes = '';
  @bindable({ type: 'integer' }) owner = 1;
  @bindable({ references: () => Client }) clientId = null;
  @bindable({ list: 'integer', references: () => Tag, through: 'bill_tags' }) tags = [];
  @bindable({ list: () => Item, foreignKey: 'billId' }) items = [];
}

export const models = [Bill, Client, Tag, Item];
export const make = (Model, values) => Object.assign(new Model(), values);
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function empty(knex) {
  for (const table of ['bill_tags', 'items', 'bills', 'tags', 'clients']) await knex(table).delete();
}

/** Loads a record, changes it and saves it. */
export async function change(store, key, edit) {
  const record = await store.get(key);
  if (typeof edit === 'function') edit(record);
  else Object.assign(record, edit);
  return store.save(record);
}

/** Reads a response's events as they come. `heard` gives the tables that have been named since `forget`. */
export function listenTo(response) {
  const reader = response.body.getReader();
  const listener = { text: '', isOver: false, stop: () => reader.cancel().catch(() => {}) };
  let taken = 0;
  const reading = async () => {
    for (let part = await reader.read(); !part.done; part = await reader.read())
      listener.text += Buffer.from(part.value);
  };
  reading()
    .catch(() => {})
    .then(() => (listener.isOver = true));
  const heard = () => {
    const notices = [...listener.text.slice(taken).matchAll(/event: change\ndata: (.*)/g)].map(([, data]) =>
      JSON.parse(data),
    );
    const all = (part) => [...new Set(notices.flatMap((notice) => notice[part]))].sort();
    return { records: all('records'), lookups: all('lookups') };
  };
  return Object.assign(listener, { heard, forget: () => void (taken = listener.text.length) });
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export const redisPath = () => findProgram('REDIS_SERVER_PATH', ['redis-server']);

/** A Redis server of a spec's own, which it may kill. */
export async function startRedis(port) {
  const child = spawn(redisPath(), ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '']);
  const exited = once(child, 'exit');
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => /Ready to accept/.test(chunk) && resolve());
    exited.then(() => reject(new Error('Redis ended.')));
  });
  return { stop: () => (child.kill('SIGKILL'), exited) };
}
