import type { FieldDefinition } from './decorators.js';

// A standard decorator of a member is not given its class. What it declares waits, under the class's metadata object.

/** What a standard decorator is told of its class or member. */
export interface DecoratorContext {
  name?: string | symbol;
  static?: boolean;
  private?: boolean;
  metadata?: object;
}

// Compilers make a metadata object only where the engine has this symbol. esbuild and Babel fall back on the same one.
const symbols = Symbol as { metadata?: symbol };
symbols.metadata ??= Symbol.for('Symbol.metadata');

/** A property that waits for its class. Getters are decorated ahead of fields, so `position` tells the written order. */
interface Waiting {
  name: string;
  definition: FieldDefinition;
  position: number;
}

const waiting = new WeakMap<object, Waiting[]>();

export function keepForClass(context: DecoratorContext, definition: FieldDefinition, position: number): void {
  const { name, metadata } = context;
  if (typeof name !== 'string' || context.static || context.private)
    throw new Error(`@bindable ${String(name)}: it must be a public property of the instance.`);
  if (!metadata) throw new Error('@bindable needs TypeScript 5.2, or "experimentalDecorators": true.');
  waiting.set(metadata, [...(waiting.get(metadata) ?? []), { name, definition, position }]);
}

/** The metadata object of a class itself, and not of its parent. */
export function metadataOf(Class: object): object | undefined {
  return Object.getOwnPropertyDescriptor(Class, symbols.metadata!)?.value as object | undefined;
}

/** What was declared under a metadata object. */
export function waitingUnder(metadata: object | undefined): Waiting[] {
  return waiting.get(metadata!)?.sort((a, b) => a.position - b.position) ?? [];
}
