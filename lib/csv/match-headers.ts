import { matchNames } from '../model/convention/match-names.js';
import { flatFields } from '../model/declare/shape.js';
import type { Model, Property } from '../model/field.js';

/** For each column, the path of the property that it fills, or null. */
export type Mapping = (string | null)[];

/** Longer text is no name, and is not worth matching. */
const LONGEST_NAME = 200;
/** What is added to a header that comes twice. */
const COUNT_SUFFIX = / \(\d+\)$/;

/** The properties that a column can fill. */
export function importable(model: Model): Property[] {
  return flatFields(model).filter(
    ({ field }) => !field.computed && field.type !== 'file' && field.type !== 'attachment',
  );
}

/** Maps headers by the naming convention. Those that tie are left out, and given to `onTie`. */
export function matchHeaders(
  model: Model,
  headers: string[],
  onTie?: (headers: string[], paths: string[]) => void,
): Mapping {
  const mapping: Mapping = headers.map(() => null);
  const named = headers.flatMap((header, column) =>
    header.length > LONGEST_NAME
      ? []
      : { name: header.trim().replace(COUNT_SUFFIX, ''), label: header, column },
  );
  matchNames(importable(model), named, (properties, found) => {
    const paths = properties.map(({ path }) => path);
    if (paths.length === 1 && found.length === 1) mapping[found[0]!.column] = paths[0]!;
    else
      onTie?.(
        found.map(({ label }) => label),
        paths,
      );
  });
  return mapping;
}
