/** What `translate` was given, by code. The classic scripts swap this module, so that their copies share one. */
export const translations: Record<string, string> = Object.create(null);
