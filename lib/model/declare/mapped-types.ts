import { getMetadataStorage } from 'class-validator';
import { defaultMetadataStorage } from '#transformer-storage';
import type { ModelClass, Rule } from '../field.js';
import { descriptorOf } from '../observe/observe.js';
import type { Declaration } from './decorators.js';

// NestJS's PartialType, PickType, OmitType and IntersectionType make a class that extends nothing, and copy to it what
// class-validator and class-transformer have recorded. So each declaration is also recorded as a @Transform that never
// runs, and is copied along. As a rule of class-validator it would get its property past a ValidationPipe's whitelist.
// Those helpers need Node, so browser bundles have no-mapped-types.ts instead: see "imports" in package.json.

type Declarations = Record<string, Declaration>;

/** A record among class-transformer's. In a copy, `target` is the mapped class. */
interface Mark {
  target: object;
  /** The class that has the declaration, and all that it declares itself. */
  source: ModelClass;
  declared: Declarations;
  options: { groups: string[] };
  transformFn(params: { value: unknown }): unknown;
}

const OPTIONAL: Rule = { name: 'isOptional', type: 'conditionalValidation' };

const { _transformMetadatas: transforms } = defaultMetadataStorage as unknown as {
  _transformMetadatas: Map<object, Map<string | symbol, Partial<Mark>[]>>;
};

const marksAmong = (records: Partial<Mark>[] = []) =>
  records.filter((record): record is Mark => !!record.source);
const marksOn = (Class: object) => marksAmong([...(transforms.get(Class)?.values() ?? [])].flat());

function ownDeclarations(Class: object): Declarations | undefined {
  for (const records of transforms.get(Class)?.values() ?? []) {
    const own = records.find(({ source }) => source === Class);
    if (own) return own.declared;
  }
  return undefined;
}

function chainOf(Class: ModelClass): ModelClass[] {
  return Class?.prototype ? [...chainOf(Object.getPrototypeOf(Class)), Class] : [];
}

const rulesOn = (Class: ModelClass) =>
  getMetadataStorage().getTargetValidationMetadatas(Class, '', false, false);

/** Records that a class declares a property, where a mapped type will copy it from. */
export function markForMapping(Class: ModelClass, name: string, declared: Declarations): void {
  const mark: Mark = {
    target: Class,
    source: Class,
    declared,
    options: { groups: ['formbinding: never'] },
    transformFn: ({ value }) => value,
  };
  const own = transforms.get(Class) ?? new Map<string | symbol, Partial<Mark>[]>();
  // IntersectionType keeps only the topmost class's records of a property, so a subclass is also marked as a whole.
  if (!ownDeclarations(Class)) own.set(Symbol(), [mark]);
  own.set(name, [...(own.get(name) ?? []), mark]);
  transforms.set(Class, own);
}

/** The classes that a mapped type was made from, without those that another of them extends. */
function sourcesOf(Mapped: ModelClass): ModelClass[] {
  const all = [...new Set(marksOn(Mapped).map(({ source }) => source))].filter((source) => source !== Mapped);
  return all.filter((source) => !all.some((other) => other.prototype instanceof source));
}

/** What the sources declare of the properties that were copied: a list for each, with its parents' first. */
function copiedDeclarations(Mapped: ModelClass, sources: ModelClass[]): Declarations[] {
  const isPartial = Mapped.name.startsWith('Partial');
  return sources.flatMap((source) =>
    chainOf(source).map((ancestor) => {
      const copied: Declarations = {};
      for (const [name, declaration] of Object.entries(ownDeclarations(ancestor) ?? {})) {
        const accessor = descriptorOf(source.prototype, name);
        // A getter is not copied, and must not turn into a property that can be written.
        if (!marksAmong(transforms.get(Mapped)!.get(name)).length || (accessor?.get && !accessor.set))
          continue;
        const { rules } = declaration;
        copied[name] = { ...declaration, rules: isPartial && rules.length ? [OPTIONAL, ...rules] : rules };
        const type: unknown = Reflect.getMetadata('design:type', source.prototype, name);
        if (type) Reflect.defineMetadata('design:type', type, Mapped.prototype, name);
      }
      return copied;
    }),
  );
}

/** The declarations that a class gets from the mapped type that it is or extends, in the order in which they apply. */
export function mappedDeclarations(Class: ModelClass): Declarations[] {
  const chain = chainOf(Class);
  const Mapped = chain[0];
  if (!Mapped) return [];
  const sources = sourcesOf(Mapped);
  // class-validator's own records are instances of a class. Copies of them are plain objects.
  const copiedRules = rulesOn(Mapped).filter((rule) => rule.constructor === Object);
  if (!sources.length && !copiedRules.length) return [];
  // Rules declare their properties where they come from a class with no @bindable, here as anywhere.
  const declaring = chain.some(ownDeclarations) ? copiedRules : rulesOn(Class);
  const leftToSources = new Set(sources.flatMap(rulesOn).map(({ propertyName }) => propertyName));
  const byRule = declaring.map(({ propertyName }) => propertyName).filter((name) => !leftToSources.has(name));
  return [
    ...copiedDeclarations(Mapped, sources),
    Object.fromEntries(byRule.map((name) => [name, { rules: [] }])),
  ];
}
