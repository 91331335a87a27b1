// class-transformer does not export its record of `@Type`. Reading it directly, instead of probing with
// plainToInstance, keeps 4 kB out of a bundle that only binds forms. See "imports" in package.json.
declare module '#transformer-storage' {
  interface Direction {
    toClassOnly?: boolean;
    toPlainOnly?: boolean;
    groups?: string[];
  }
  interface TransformMetadata {
    transformFn(params: { value: unknown; key: string; obj: object; type: number; options: object }): unknown;
    options?: Direction;
  }
  export const defaultMetadataStorage: {
    findTypeMetadata(Class: object, name: string): { typeFunction?(): object } | undefined;
    findExposeMetadata(Class: object, name: string): { options: Direction & { name?: string } } | undefined;
    findExcludeMetadata(Class: object, name: string): object | undefined;
    findTransformMetadatas(Class: object, name: string, direction: number): TransformMetadata[];
    getExposedProperties(Class: object, direction: number): string[];
    getExcludedProperties(Class: object, direction: number): string[];
    getStrategy(Class: object): 'excludeAll' | 'exposeAll' | 'none';
  };
}
