// Browser bundles get this in the place of mapped-types.ts; see "imports" in package.json.

export const markForMapping = () => undefined;
export const mappedDeclarations = () => [];
