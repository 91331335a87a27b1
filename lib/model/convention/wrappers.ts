import { segmentsOf } from './names.js';

/** Django's `id_` and `_set-0`, Drupal's `edit-`, and Rails's `_attributes`. */
const FRAMEWORK_MARKS = /^(id_|edit-)|_attributes(?=[[\]_])|_set(?=-\d)/g;
/** The naming containers in an ASP.NET id: `ctl00_Main_` or `ContentPlaceHolder1_`. */
const ASP_NET_CONTAINERS = /^(ctl\d+_(\w+_)?|\w*Content(PlaceHolder)?\d*_)/;
/** No real name comes near these. Without them, the work would grow with the square of a name's length. */
const MOST_WRAPPERS = 20;
const LONGEST_PATH = 300;

/**
 * A name, then what is left as each wrapper comes off: `form[user][city]` gives `form.user.city`, `user.city`
 * and `city`. A row's number never comes off, because a row's control is not the record's own.
 */
export function unwrap(name: string): string[] {
  const segments = segmentsOf(name.replace(FRAMEWORK_MARKS, '').replace(ASP_NET_CONTAINERS, ''));
  const names: string[] = [];
  let rest = segments.join('.');
  for (const segment of segments.slice(0, MOST_WRAPPERS + 1)) {
    if (rest.length <= LONGEST_PATH) names.push(rest);
    const isRowNumber = +segment >= 0;
    if (isRowNumber) break;
    rest = rest.slice(segment.length + 1);
  }
  return names;
}
