// Browser bundles get this in the place of reflect-metadata, which would add 3 kB gzipped; see "imports" in
// package.json. It is the two functions that the compiler's output and class-transformer call. A full polyfill
// keeps its own if it comes first. If it comes later and leaves these in place, they work on its records.

type Full = Partial<typeof Reflect>;
type Name = string | symbol;

const recorded = new WeakMap<object, { key: unknown; name?: Name; value: unknown }[]>();

const metadata = (key: unknown, value: unknown) => (target: object, name?: Name) => {
  recorded.set(target, [{ key, name, value }, ...(recorded.get(target) ?? [])]);
  (Reflect as Full).defineMetadata?.(key, value, target, name!);
};

const getMetadata = (key: unknown, target: object | null, name?: Name): unknown =>
  target
    ? ((Reflect as Full).getOwnMetadata?.(key, target, name!) ??
      recorded.get(target)?.find((entry) => entry.key === key && entry.name === name)?.value ??
      getMetadata(key, Object.getPrototypeOf(target), name))
    : undefined;

(Reflect as Full).metadata ??= metadata;
(Reflect as Full).getMetadata ??= getMetadata;

export {};
