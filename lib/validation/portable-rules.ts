/**
 * The class-validator rules that travel in a model's description, by name. None is stricter than the
 * original, so a client with no class never refuses what the server would take.
 */
export const portableTests: Record<string, (value: never, ...limits: never[]) => boolean> = {
  isNotEmpty: (value: unknown) => (value ?? '') !== '',
  isEmail: (value: string) => /.@./.test(value ?? ''),
  minLength: (value: string, least: number) => (value ?? '').length >= least,
  // class-validator counts neither a pair's second half nor a variation selector.
  maxLength: (value: string, most: number) =>
    (value ?? '').replace(/[\udc00-\udfff]|\ufe0e|\ufe0f/g, '').length <= most,
  min: (value: number, least: number) => value >= least,
  max: (value: number, most: number) => value <= most,
  matches: (value: string, pattern: string, flags: string) => RegExp(pattern, flags).test(value),
};
