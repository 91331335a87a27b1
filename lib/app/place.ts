import type { GridView } from '../ui/index.js';

/** Where a person is in the application. All of it is in the URL. */
export interface Place {
  table?: string;
  view: GridView;
  /** The parts of the open record's key. An empty list stands for a new record. */
  record?: string[];
}

const FILTER = 'filter.';

export function placeIn(search: string): Place {
  const given = new URLSearchParams(search);
  const filters = [...given].filter(([name]) => name.startsWith(FILTER));
  const sort = given.get('sort');
  return {
    table: given.get('table') ?? undefined,
    view: {
      search: given.get('search') ?? '',
      filters: Object.fromEntries(filters.map(([name, text]) => [name.slice(FILTER.length), text])),
      sort: sort
        ? { path: sort.replace(/^-/, ''), direction: sort.startsWith('-') ? 'desc' : 'asc' }
        : undefined,
    },
    record: given.has('record') || given.has('new') ? given.getAll('record') : undefined,
  };
}

export function hrefOf({
  table,
  view = {},
  record,
}: Omit<Place, 'view'> & { view?: Partial<GridView> }): string {
  const { search, filters = {}, sort } = view;
  const parts = new URLSearchParams(table === undefined ? {} : { table });
  if (search) parts.set('search', search);
  for (const [path, text] of Object.entries(filters)) parts.set(FILTER + path, text);
  if (sort) parts.set('sort', (sort.direction === 'desc' ? '-' : '') + sort.path);
  for (const part of record ?? []) parts.append('record', part);
  if (record?.length === 0) parts.set('new', '1');
  return `?${parts}`;
}

/** Whether a step only goes on typing in the search box or a filter. Back skips those. */
export function isMoreTyping(from: Place, to: Place): boolean {
  const shapeOf = ({ table, view: { search, filters, sort }, record }: Place) =>
    JSON.stringify([table, !!search, Object.keys(filters), sort, record]);
  return shapeOf(from) === shapeOf(to);
}
