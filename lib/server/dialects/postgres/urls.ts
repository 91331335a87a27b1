import { takeTls } from '../tls.js';
import { CONNECT_MS, type Urls } from '../urls.js';

const PG_SETTINGS = ['sslcert', 'sslkey', 'sslrootcert', 'sslnegotiation'];
const PG_MODES = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];

/** A PostgreSQL URL with its TLS settings in the spelling that pg knows. */
function respellTls(url: string): string {
  const start = url.indexOf('?') + 1;
  const query = new URLSearchParams(start ? url.slice(start) : '');
  const { size } = query;
  const { mode, ca, cert, key } = takeTls(
    query,
    (name, text) =>
      PG_SETTINGS.includes(name) ||
      (name === 'sslmode' && PG_MODES.includes(text)) ||
      (name === 'ssl' && ['true', '1', '0', 'no-verify'].includes(text)),
  );
  if (query.size === size) return url;
  if (mode && mode !== 'off') query.set('sslmode', mode === 'required' ? 'no-verify' : 'verify-full');
  for (const [name, file] of Object.entries({ sslrootcert: ca, sslcert: cert, sslkey: key })) {
    if (file) query.set(name, file);
  }
  return url.slice(0, start) + query.toString();
}

export const urls: Urls = {
  schemes: ['postgres', 'postgresql'],
  example: 'postgres://…',
  driver: 'pg',
  config: (url) => ({
    client: 'pg',
    connection: { connectionString: respellTls(url), connectionTimeoutMillis: CONNECT_MS },
    pool: { min: 0, max: 10 },
    acquireConnectionTimeout: CONNECT_MS,
  }),
};
