import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { eventually } from './chromium.js';
import { findProgram, missing } from './needs.js';

// WebKitGTK, through the few commands of the W3C WebDriver protocol that the journeys need.

/** The protocol's characters for keys that type none. A modifier stays down until `release`. */
export const KEYS = {
  release: '\ue000',
  tab: '\ue004',
  enter: '\ue007',
  control: '\ue009',
  escape: '\ue00c',
};
const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
const PATIENCE = 20_000;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** The browser has no headless mode, so it gets a screen that nobody sees. */
async function startScreen(program) {
  const child = spawn(program, ['-displayfd', '1', '-screen', '0', '1280x1024x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(child.stdout, 'data');
  return { child, display: `:${`${number}`.trim()}` };
}

async function command(method, url, body = undefined) {
  const { value } = await (await fetch(url, { method, body: body && JSON.stringify(body) })).json();
  if (value?.error) throw new Error(`${value.error}: ${value.message} (${JSON.stringify(body)})`);
  return value;
}

function pageOf(session) {
  const post = (path, body = {}) => command('POST', session + path, body);
  const find = async (selector) =>
    (await post('/element', { using: 'css selector', value: selector }))[ELEMENT];
  const page = {
    evaluate: (job, ...args) => post('/execute/sync', { script: `return (${job})(...arguments)`, args }),
    textOf: (selector) => page.evaluate((wanted) => document.querySelector(wanted)?.innerText, selector),
    click: async (selector) => post(`/element/${await find(selector)}/click`),
    /** Types into an element, or gives a file input a path. */
    type: async (selector, text) => post(`/element/${await find(selector)}/value`, { text }),
    /** Types into whatever has the focus. */
    press(text) {
      const actions = [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value })));
      return post('/actions', { actions: [{ type: 'key', id: 'keyboard', actions }] });
    },
    screenshot: async () => Buffer.from(await command('GET', `${session}/screenshot`), 'base64'),
    /** What the page has thrown since it was loaded. */
    errors: () => page.evaluate(() => window.thrown ?? []),
    async visit(url, ready) {
      await post('/url', { url });
      await page.evaluate(() => {
        window.thrown = [];
        addEventListener('error', ({ message }) => thrown.push(message));
        addEventListener('unhandledrejection', ({ reason }) => thrown.push(`${reason}`));
      });
      await find(ready);
    },
    /** Clicks what loads another page. The driver does not wait for that, and fails a command that the load cuts off. */
    async follow(selector, ready) {
      await page.evaluate(() => {
        window.isBeingLeft = true;
      });
      await page.click(selector);
      const hasArrived = () => !window.isBeingLeft && document.readyState === 'complete';
      await eventually(() => page.evaluate(hasArrived), true, PATIENCE);
      await find(ready);
    },
    resize: (width, height) => post('/window/rect', { width, height }),
  };
  return page;
}

/** Gives a suite a page in WebKit, and fails a spec whose page threw. */
export function useWebKit() {
  const kit = { page: undefined };
  const children = [];
  let session;

  before(async function () {
    const driver = findProgram('WEBKIT_DRIVER_PATH', ['WebKitWebDriver']);
    const xvfb = findProgram('XVFB_PATH', ['Xvfb']);
    if (!driver || !xvfb) return missing(this, 'WebKit', 'Install webkit2gtk-driver and xvfb.');
    const screen = await startScreen(xvfb);
    const port = await freePort();
    const env = {
      ...process.env,
      DISPLAY: screen.display,
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      NO_AT_BRIDGE: '1',
    };
    children.push(spawn(driver, [`--port=${port}`], { env, stdio: 'ignore' }), screen.child);
    const base = `http://127.0.0.1:${port}`;
    await eventually(async () => (await command('GET', `${base}/status`)).ready, true, PATIENCE);
    const capabilities = { alwaysMatch: { timeouts: { implicit: PATIENCE } } };
    session = `${base}/session/${(await command('POST', `${base}/session`, { capabilities })).sessionId}`;
    kit.page = pageOf(session);
    await kit.page.resize(1200, 1000);
  });
  afterEach(async function () {
    const errors = await kit.page.errors();
    if (errors.length) this.test.error(new Error(`The page reported:\n${errors.join('\n')}`));
  });
  after(async () => {
    try {
      if (session) await command('DELETE', session);
    } finally {
      for (const child of children) child.kill();
    }
  });
  return kit;
}
