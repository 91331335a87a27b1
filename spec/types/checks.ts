/** Compiles only where the two types are the same. */
export declare function same<A, B>(
  ...mismatch: (<V>() => V extends A ? 1 : 2) extends <V>() => V extends B ? 1 : 2 ? [] : [never]
): void;
