// Each classic script has its own copy of `say`, and a language's script may come before or after them.

const SHARED = Symbol.for('formbinding.translations');
const page = window as unknown as { [SHARED]?: Record<string, string> };
page[SHARED] ??= Object.create(null);

export const translations = page[SHARED]!;
