import { simplify } from '../../model/convention/names.js';

// Each client library spells its TLS settings in its own way, and drivers pass over a spelling that they do not know.
// A URL that asks for TLS must get it or fail, so every setting that speaks of TLS is understood here, or is an error.

/** In rising order of what they demand. `preferred` allows plain text, and so gets it. */
const MODES = ['off', 'required', 'verifyCa', 'verifyIdentity'] as const;
type Mode = (typeof MODES)[number];

/** What a URL asks of TLS. The files are paths. */
interface TlsRequest {
  mode?: Mode;
  /** False where the URL says outright that any certificate will do. */
  verifies?: boolean;
  ca?: string;
  cert?: string;
  key?: string;
}

const SPEAKS_OF_TLS = /ssl|tls|^encrypt$|certificate|^requiresecuretransport$/;
const MODE_SETTING =
  /^((use|require|enable)?(ssl|tls)(mode|enabled?|required?)?|encrypt|requiresecuretransport)$/;
const VERIFY_SETTING = /^(sslverify(servercert|cert|identity)?|verifyservercertificate|sslaccept)$/;
const FILE_SETTINGS: Record<string, 'ca' | 'cert' | 'key'> = {
  sslca: 'ca',
  sslrootcert: 'ca',
  sslcert: 'cert',
  sslkey: 'key',
};
const MODE_WORDS: Record<Mode, RegExp> = {
  off: /^(false|0|no|off|none|disabled?|allow|prefer(red)?)$/,
  required: /^(required?|noverify|skipverify|trust)$/,
  verifyCa: /^verifyca$/,
  verifyIdentity: /^(true|1|yes|on|verify(identity|full))$/,
};
const NOT_VERIFYING = /^(false|0|no|off|acceptinvalidcerts)$/;

function notUnderstood(name: string, text: string): never {
  throw new Error(
    `The database URL has ${name}=${text}, which is not understood. ` +
      'Use ssl-mode=REQUIRED, VERIFY_CA or VERIFY_IDENTITY, with ssl-ca, ssl-cert and ssl-key for files.',
  );
}

/** Takes the TLS settings out of a URL's query, except those that `isDriversOwn`. */
export function takeTls(
  query: URLSearchParams,
  isDriversOwn: (name: string, text: string) => boolean,
): TlsRequest {
  const request: TlsRequest = {};
  const demand = (mode: Mode) => {
    if (!request.mode || MODES.indexOf(mode) > MODES.indexOf(request.mode)) request.mode = mode;
  };
  for (const [name, text] of [...query]) {
    const setting = simplify(name);
    const word = simplify(text);
    if (!SPEAKS_OF_TLS.test(setting) || isDriversOwn(name, text)) continue;
    query.delete(name);
    if (MODE_SETTING.test(setting)) {
      demand(MODES.find((mode) => MODE_WORDS[mode].test(word)) ?? notUnderstood(name, text));
    } else if (VERIFY_SETTING.test(setting)) {
      request.verifies = !NOT_VERIFYING.test(word);
      if (request.verifies || setting === 'sslaccept') demand('verifyIdentity');
    } else {
      request[FILE_SETTINGS[setting] ?? notUnderstood(name, text)] = text;
    }
  }
  // As in the databases' own clients, to name an authority is to ask that it be checked.
  if (request.ca && request.mode !== 'off') demand('verifyCa');
  if (!request.mode && request.cert) demand('required');
  if (request.verifies === false && request.mode && request.mode !== 'off') request.mode = 'required';
  return request;
}
