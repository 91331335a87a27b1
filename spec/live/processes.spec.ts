import { expect } from 'chai';
import { HttpStore } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { eventually, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { missing } from '../support/needs.js';
import { LOADER, run, startServer } from '../support/processes.js';
import { Bill, change, Client, freePort, listenTo, make, models, redisPath, startRedis } from './live-kit.js';

const SLOW = 20_000;

describe('live changes on two server processes', function () {
  this.timeout(120_000);
  const kit = useChromium();
  const tenants = [useDatabase('PostgreSQL'), useDatabase('PostgreSQL')];
  let redisPort, redis, bills;
  const servers = [];
  const start = (port = 0) => {
    const DATABASE_URLS = JSON.stringify(tenants.map(({ url }) => url));
    const env = { DATABASE_URLS, REDIS_URL: `redis://127.0.0.1:${redisPort}`, PORT: `${port}` };
    return startServer([...LOADER, 'spec/live/live-server.ts'], { env });
  };
  const visit = async ({ url }) => {
    const page = await kit.newPage();
    const listening = page.waitForResponse(/\$live/, { timeout: SLOW });
    await page.goto(`${url}/?id=1`);
    await listening;
    return page;
  };
  const save = async (page, selector, text) => {
    await page.fill(selector, text);
    expect(await page.evaluate(async () => (await FormBinding.of(document.forms[0])).save())).to.equal(true);
  };
  const shows = (page, selector, value) => eventually(() => page.inputValue(selector), value, SLOW);

  before(async function () {
    if (!redisPath()) return missing(this, 'Redis', 'Put redis-server on PATH, or set REDIS_SERVER_PATH.');
    for (const { knex } of tenants) await ensureSchema(knex, models);
    bills = new Repository(tenants[0].knex, Bill);
    await bills.saveAll([make(Bill, { id: 1, title: 'May' })]);
    redisPort = await freePort();
    redis = await startRedis(redisPort);
    servers.push(...(await Promise.all([start(), start()])));
  });
  after(() => Promise.all([redis, ...servers].map((server) => server?.stop('SIGKILL'))));

  it('reach both pages, and a page whose server is killed catches up with its typing intact', async () => {
    const [first, second] = [await visit(servers[0]), await visit(servers[1])];
    await save(second, '#city', 'Oslo');
    await shows(first, '#city', 'Oslo');
    await second.fill('#city', 'Half typed');
    await servers[1].stop('SIGKILL');
    await save(first, '#title', 'June');
    servers[1] = await start(new URL(servers[1].url).port);
    await shows(second, '#title', 'June');
    expect(await second.inputValue('#city')).to.equal('Half typed');
    await save(second, '#city', 'Bergen');
    await shows(first, '#city', 'Bergen');
  });

  it('go on saving while Redis is away, and catch up when it is back', async () => {
    const [first, second] = [await visit(servers[0]), await visit(servers[1])];
    await redis.stop();
    await save(first, '#title', 'Without Redis');
    redis = await startRedis(redisPort);
    await shows(second, '#title', 'Without Redis');
    await save(second, '#title', 'With Redis');
    await shows(first, '#title', 'With Redis');
  });

  it('keep tenants apart', async () => {
    const listen = async (tenant) =>
      listenTo(await fetch(`${servers[1].url}/api/$live`, { headers: { tenant } }));
    const storeOf = (Model, table, tenant) =>
      new HttpStore(Model, `${servers[0].url}/api/${table}`, { headers: { tenant } });
    const listeners = [await listen('0'), await listen('1')];
    await storeOf(Client, 'clients', '1').save(new Client());
    await change(storeOf(Bill, 'bills', '0'), 1, { title: 'July' });
    await eventually(
      () => listeners.map(({ heard }) => heard().records),
      [['bills'], ['bills', 'clients']],
      SLOW,
    );
    for (const { stop } of listeners) await stop();
  });

  it("hear of a script's Repository, which then ends by itself, with Redis or without", async () => {
    const listener = listenTo(await fetch(`${servers[1].url}/api/$live`));
    const script = `import { connect, Repository } from 'formbinding/server';
      import { defineModel } from 'formbinding';
      const Client = defineModel('Client', { id: { key: true }, name: { default: '' } }, { table: 'clients' });
      const knex = connect(process.env.DATABASE_URL);
      await new Repository(knex, Client, { live: { url: process.env.REDIS_URL } }).save(new Client());
      await knex.destroy();`;
    const runWith = (port) => {
      const env = { DATABASE_URL: tenants[0].url, REDIS_URL: `redis://127.0.0.1:${port}` };
      return run(process.execPath, ['--input-type=module', '-e', script], { env });
    };
    const [withRedis, without] = await Promise.all([runWith(redisPort), freePort().then(runWith)]);
    expect([withRedis.code, withRedis.stderr, without.code]).to.deep.equal([0, '', 0]);
    expect(without.stderr.match(/cannot use Redis/g)).to.have.length(1);
    await eventually(() => listener.heard().records, ['bills', 'clients']);
    await listener.stop();
  });
});
