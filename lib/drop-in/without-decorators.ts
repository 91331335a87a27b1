// The drop-in script has no decorated classes, so its build puts this file in the place of those that read
// decorators, and talk to class-validator, class-transformer and reflect-metadata. See esbuild.config.js.

export const rulesOf = () => new Map();
export const recordsOf = () => [];
export const keepForClass = () => undefined;
export const metadataOf = () => undefined;
export const waitingUnder = () => [];
export { mappedDeclarations, markForMapping } from '../model/declare/no-mapped-types.js';
export const hintsOf = () => ({});
export const decoratorCheck = () => undefined;
export const toWire = (_: unknown, plain: unknown) => plain;
export const fromWire = toWire;
