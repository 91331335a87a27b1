/** Who makes a change. Stamps and history keep the `id`. The rest is the application's own. */
export interface User {
  id: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the application knows these
  [member: string]: any;
}

/** Who makes a write, and when. */
export interface Author {
  user?: User;
  at: Date;
}

/** The author of a write that is made now. */
export function authorOf(user: User | null | undefined): Author {
  if (user && !['string', 'number', 'bigint'].includes(typeof user.id))
    throw new Error(`A user must be an object with an id, as in { id: 'ada' }, or undefined for nobody.`);
  return { user: user ?? undefined, at: new Date() };
}
