import { segmentsOf } from './names.js';

/** A name, then what is left as each wrapper comes off. A list's row is no wrapper. */
export function unwrap(name: string): string[] {
  const parts = segmentsOf(
    name
      .replace(/^(id_|edit-)|_attributes(?=[[\]_])|_set(?=-\d)/g, '')
      .replace(/^(ctl\d+_(\w+_)?|\w*Content(PlaceHolder)?\d*_)/, ''),
  );
  return parts.map((_, at) =>
    parts.slice(0, at).some((part) => +part >= 0) ? '' : parts.slice(at).join('.'),
  );
}
