import { once } from 'node:events';
import { createServer } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { toNodeListener } from '../../server/http/node-listener.js';
import { CliError, UsageError } from '../cli-error.js';
import { admit, isLoopback } from './admit.js';
import { appPage } from './app/app-page.js';
import { appResponse } from './app/app-routes.js';
import { OWN_PATH, ownAsset, respond } from './assets.js';
import { databaseSite } from './database-site.js';
import { pageSite } from './page-site.js';
import type { ServeOptions, Site } from './site.js';

async function answer(site: Site, request: Request): Promise<Response | undefined> {
  const url = new URL(request.url);
  const { pathname } = url;
  if (pathname.startsWith('/api/')) return (await site.current()).api(request);
  const ofApp = await appResponse(request, () => site.current());
  if (ofApp) return ofApp;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    const reply = request.method === 'POST' ? await site.post?.(request) : undefined;
    return reply ?? respond('Nothing was stored: no form is served at this address.', 'text/plain', 405);
  }
  if (pathname === OWN_PATH || (pathname === '/' && !site.page))
    return appPage(await site.current(), request);
  const ownFile = pathname.startsWith(OWN_PATH) ? await ownAsset(pathname.slice(OWN_PATH.length)) : undefined;
  const found = ownFile ?? (await site.page?.(request));
  return found ?? (pathname === '/favicon.ico' ? new Response(null, { status: 204 }) : undefined);
}

/** Serves a page or a database until it is interrupted. Resolves to the exit code. */
export async function serve(file: string | undefined, options: ServeOptions): Promise<number> {
  const {
    host = '127.0.0.1',
    port = process.env.PORT ?? '3000',
    token = process.env.FORMBINDING_TOKEN,
  } = options;
  if (!file && !options.db)
    throw new UsageError('serve needs a page or a database: "serve contact.html" or "serve --db URL".');
  if (file && options.models) throw new UsageError('--models goes with "serve --db URL", not with a page.');
  if (!/^\d+$/.test(port) || +port > 65535)
    throw new UsageError(`--port takes a number from 0 to 65535, not "${port}".`);
  if (!isLoopback(host) && !token)
    throw new UsageError(
      `Others could reach ${host}, so it needs a token: pass --token, or set FORMBINDING_TOKEN.`,
    );

  const site = await (file ? pageSite(file, options) : databaseSite(options.db!, options));
  const handler = async (request: Request) => {
    try {
      return (
        admit(request, token) ?? (await answer(site, request)) ?? respond('Not found.', 'text/plain', 404)
      );
    } catch (error) {
      if (!(error instanceof CliError)) throw error;
      return respond(error.message, 'text/plain; charset=utf-8', 500);
    }
  };
  const server = createServer(toNodeListener(handler)).listen(+port, host.replace(/[[\]]/g, ''));
  try {
    await once(server, 'listening').catch(({ code }: NodeJS.ErrnoException) => {
      throw new CliError(
        code === 'EADDRINUSE'
          ? `Port ${port} is in use. Choose another with --port.`
          : `Cannot listen on ${host}:${port} (${code}).`,
      );
    });
    const urlHost = isIPv6(host) ? `[${host}]` : host;
    const address = `http://${urlHost}:${(server.address() as AddressInfo).port}`;
    console.log(`Serving ${address}/${token ? '?token=… (your token)' : ''}`);
    if (file) console.log(`Stored records: ${address}${OWN_PATH}`);
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    return 0;
  } finally {
    server.close();
    server.closeAllConnections();
    await site.knex.destroy();
  }
}
