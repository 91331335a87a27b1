// class-transformer does not export its record of `@Type`. Reading it directly, instead of probing with
// plainToInstance, keeps 4 kB out of a bundle that only binds forms. See "imports" in package.json.
declare module '#transformer-storage' {
  interface Direction {
    toClassOnly?: boolean;
    toPlainOnly?: boolean;
  }
  export const defaultMetadataStorage: {
    findTypeMetadata(Class: object, name: string): { typeFunction?(): object } | undefined;
    findExposeMetadata(Class: object, name: string): { options: Direction & { name?: string } } | undefined;
    findTransformMetadatas(Class: object, name: string, direction: number): unknown[];
    getExcludedProperties(Class: object, direction: number): string[];
    getStrategy(Class: object): 'excludeAll' | 'exposeAll' | 'none';
  };
}
