import { sql, type Sql } from '../sql.js';
import type { ColumnInfo } from '../table-info.js';

// A shape is its well-known text, as in POINT(1 2). One with a reference system has that in front, as PostGIS spells it:
// SRID=4326;POINT(1 2).

const SHAPE_TYPES = /^(geom|(multi)?(point|polygon|linestring))/;
const REFERENCE_SYSTEM = /^\s*SRID=(\d{1,9});/i;

export const isShape = ({ sqlType }: Pick<ColumnInfo, 'sqlType'>) => SHAPE_TYPES.test(sqlType);

export function selectShape(name: string): string {
  return `concat(if(st_srid(${name}), concat('SRID=', st_srid(${name}), ';'), ''), st_astext(${name}))`;
}

/** MariaDB makes null of text that is no shape. A column refuses the empty text that takes its place. */
export function shapeOf(text: string): Sql {
  const system = REFERENCE_SYSTEM.exec(text)?.[1] ?? 0;
  return sql(`coalesce(st_geomfromtext(?, ${Number(system)}), '')`, text.replace(REFERENCE_SYSTEM, ''));
}
