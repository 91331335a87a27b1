import { sampleFile } from '../pages.js';

// There are no passwords here: anyone may be either user. An application puts its own sessions in this file's place.

const USERS = [
  { id: 'clerk', isManager: false },
  { id: 'manager', isManager: true },
];
export type DemoUser = (typeof USERS)[number];

export function signedIn(request: Request): DemoUser | undefined {
  const [, id] = /(?:^|; )demo-user=(\w+)/.exec(request.headers.get('cookie') ?? '') ?? [];
  return USERS.find((user) => user.id === id);
}

/** The application, or the sign-in page. A post signs in, or with no user out. */
export async function startPage(request: Request): Promise<Response> {
  if (request.method !== 'POST')
    return sampleFile(signedIn(request) ? '/invoices/' : '/invoices/sign-in.html');
  const chosen = new URLSearchParams(await request.text()).get('user');
  const id = USERS.find((user) => user.id === chosen)?.id ?? '';
  const cookie = `demo-user=${id}; Path=/invoices/; HttpOnly; SameSite=Lax`;
  return new Response(null, { status: 303, headers: { location: '/invoices/', 'set-cookie': cookie } });
}
