import { labelOf } from '../../../model/convention/labels.js';
import { referencedFieldOf, type Field, type LinkTable, type Model } from '../../../model/field.js';
import type { TableName } from '../../dialects/sql.js';
import type { TableInfo } from '../../dialects/table-info.js';
import { tableNameOf } from './columns.js';
import { singular } from './singular.js';
import { columnNamed } from './table.js';

/** The two columns of a link table. */
export interface LinkColumns {
  from: string;
  to: string;
}

const declarationOf = ({ through }: Field): LinkTable =>
  typeof through === 'string' ? { table: through } : through!;

/** A list's link table, which lies in its owner's schema. Throws if the list cannot have one. */
export function linkTableOf(owner: Model, list: Field): TableName {
  const refuse = (need: string) => new Error(`${owner.Class.name}.${list.name}: "through" needs ${need}.`);
  const { references, referencedProperty } = list;
  const { table } = declarationOf(list);
  if (!list.list || list.model || !references)
    throw refuse("a list of keys with references, as in { list: 'integer', references: () => Tag }");
  if (!table) throw refuse("a table's name");
  if (owner.keys.length !== 1) throw refuse(`${owner.Class.name} to have a key of one property`);
  if (!referencedProperty && references.keys.length !== 1)
    throw refuse(`${references.Class.name} to have a key of one property`);
  return { name: table, schema: owner.dbSchema };
}

/** `invoice_id` and `tag_id`. Where a table is linked with itself, the second is named for the list. */
function defaultColumns(owner: Model, list: Field): LinkColumns {
  const columnFor = (plural: string) => `${singular(plural)}_id`;
  const from = columnFor(tableNameOf(owner).name);
  const names = [tableNameOf(list.references!).name, list.name].map(columnFor);
  return { from, to: names.find((name) => name !== from) ?? `other_${from}` };
}

/** The columns that may hold a model's key, best first: by their foreign keys, or else by their names. */
function holdersOf(info: TableInfo, model: Model, key: Field, usual: string): string[] {
  const isOwnKey = key.name !== 'id';
  const named = [usual, ...(isOwnKey ? [key.column ?? key.name] : [])].flatMap(
    (name) => columnNamed(info, name)?.name ?? [],
  );
  const referring = info.columns
    .map(({ name }) => name)
    .filter((name) =>
      info.foreignKeys.some(
        ({ table, columns }) => `${columns}` === name && table.toLowerCase() === model.table!.toLowerCase(),
      ),
    );
  return referring.length ? [...named.filter((name) => referring.includes(name)), ...referring] : named;
}

/** The columns that are declared, else those that a table which exists has for the purpose, else the usual ones. */
export function linkColumnsOf(owner: Model, list: Field, info?: TableInfo): LinkColumns {
  const declared = declarationOf(list);
  const usual = defaultColumns(owner, list);
  if (!info) return { from: declared.from ?? usual.from, to: declared.to ?? usual.to };
  const spelt = (name?: string) => name && (columnNamed(info, name)?.name ?? name);
  const owners = holdersOf(info, owner, owner.keys[0]!, usual.from);
  const targets = holdersOf(info, list.references!, referencedFieldOf(list)!, usual.to);
  const from = spelt(declared.from) ?? owners.find((name) => name !== spelt(declared.to)) ?? usual.from;
  return { from, to: spelt(declared.to) ?? targets.find((name) => name !== from) ?? usual.to };
}

/** A link table as a model, so that it is read and written as any other. Its other columns are left to their defaults. */
export function linkModelOf(owner: Model, list: Field, columns: LinkColumns): Model {
  const { name: table, schema } = linkTableOf(owner, list);
  const keyLike = (name: keyof LinkColumns, { type, precision, scale }: Field): Field => {
    return {
      name,
      column: columns[name],
      key: true,
      label: labelOf(list),
      type,
      precision,
      scale,
      rules: [],
    };
  };
  const fields = [
    keyLike('from', owner.keys[0]!),
    keyLike('to', { ...referencedFieldOf(list)!, type: list.type }),
  ];
  const Class = Object.defineProperty(class {}, 'name', {
    value: `${owner.Class.name}.${list.name}.through`,
  });
  return { Class, table, dbSchema: schema, fields, keys: fields, isDeclared: true, unbound: [] };
}
