// The drop-in script has no decorated classes, so its build puts this file in the place of the three that talk
// to class-validator, class-transformer and reflect-metadata. See esbuild.config.js.

export const rulesOf = () => new Map();
export const hintsOf = () => ({});
export const decoratorCheck = () => undefined;
export const toWire = (_: unknown, plain: unknown) => plain;
export const fromWire = toWire;
