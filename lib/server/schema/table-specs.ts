import type { Field, Model } from '../../model/field.js';
import { generatedKey, isDetail, isStored } from '../../store/keys.js';
import { checkStorable } from '../../store/relations.js';
import { constraintsOf } from '../../validation/constraints.js';
import { linkColumns, tableNameOf, wantedColumns, type Wanted } from '../repository/mapping/columns.js';
import type { NewColumn } from '../dialects/dialect.js';
import type { TableName } from '../dialects/sql.js';
import type { TableInfo } from '../dialects/table-info.js';
import { linkColumnsOf, linkModelOf, linkTableOf } from '../repository/mapping/link-table.js';

/** A column as the models want it. */
export interface ColumnSpec extends NewColumn {
  name: string;
  isRequired: boolean;
  isSerial: boolean;
  isUnique: boolean;
  /** Whatever its `type`. Only the library's own tables have such a column. */
  holdsBytes?: boolean;
}

/** A table as the models want it. */
export interface TableSpec extends TableName {
  columns: ColumnSpec[];
  key: string[];
  foreignKeys: { columns: string[]; parent: TableSpec; targets: string[]; cascades?: boolean }[];
  /** For a link table: takes the names of its two columns from the table that exists. */
  fitTo?(info: TableInfo): void;
}

/** MySQL limits a row to 65,535 bytes, and counts four for each character of a varchar. */
const ROW_CHARACTERS = 14_000;

function columnSpec(model: Model, { field, type, name, steps }: Wanted): ColumnSpec {
  const isKey = model.keys.includes(field) && steps.length === 1;
  const { required, maxlength } = constraintsOf(field);
  const isIdentity = isKey || !!field.unique || !!field.references;
  return {
    name,
    // A number with a scale is money, and belongs in a decimal column.
    type: type === 'number' && field.scale !== undefined ? 'decimal' : type,
    length: maxlength,
    precision: field.precision,
    scale: field.scale,
    isIdentity,
    isIndexed: isIdentity || !!field.index,
    isCrowded: false,
    isRequired:
      isKey || (required === '' && steps.length === 1 && !field.rules.some(({ groups }) => groups?.length)),
    isSerial: field === generatedKey(model) && isKey,
    isUnique: !!field.unique,
  };
}

/** A link goes with its owner, as a column of the owner's would. The other record is in use while it is linked. */
function linkSpec(owner: Model, list: Field, specs: Map<Model, TableSpec>, info?: TableInfo): TableSpec {
  const { from, to } = linkColumnsOf(owner, list, info);
  const model = linkModelOf(owner, list, { from, to });
  const columns = wantedColumns(model).map((column) => columnSpec(model, column));
  const spec: TableSpec = { ...tableNameOf(model), columns, key: [from, to], foreignKeys: [] };
  const target = wantedColumns(list.references!).find(({ path }) => path === list.referencedProperty);
  refer(spec, [from], specs.get(owner)!);
  refer(spec, [to], specs.get(list.references!)!, target && [target.name]);
  spec.foreignKeys[0]!.cascades = true;
  spec.fitTo = (found) =>
    void Object.assign(spec, linkSpec(owner, list, specs, found), { fitTo: spec.fitTo });
  return spec;
}

/** The link tables of some models, but for those that have a class of their own. */
function linkSpecs(specs: Map<Model, TableSpec>): TableSpec[] {
  const links: TableSpec[] = [];
  for (const owner of specs.keys()) {
    for (const list of owner.fields.filter(({ through }) => through)) {
      const spec = linkSpec(owner, list, specs);
      const isSame = ({ name, schema }: TableSpec) => name === spec.name && schema === spec.schema;
      if ([...specs.values()].some(isSame)) continue;
      // Both of the records that it joins may have a list.
      const known = links.find(isSame);
      const own = known?.foreignKeys.find(({ columns }) => columns[0] === spec.key[0]);
      if (own) own.cascades = true;
      if (!known) links.push(spec);
    }
  }
  return links;
}

/** The tables that some models need, with those of their details, links and references. Parents come first. */
export function tableSpecs(models: Model[]): TableSpec[] {
  const specs = new Map<Model, TableSpec>();
  const ordered: TableSpec[] = [];
  const visit = (model: Model): TableSpec => {
    let spec = specs.get(model);
    if (spec) return spec;
    checkStorable(model);
    const wanted = wantedColumns(model);
    const { name, schema } = tableNameOf(model);
    // Several classes may share a table, as a class and its subclass do.
    spec = [...specs.values()].find((other) => other.name === name && other.schema === schema) ?? {
      name,
      schema,
      columns: [],
      key: wanted.filter(({ field }) => model.keys.includes(field)).map((column) => column.name),
      foreignKeys: [],
    };
    specs.set(model, spec);
    const isShared = spec.columns.length > 0;
    for (const column of wanted) {
      if (!spec.columns.some((other) => other.name === column.name))
        spec.columns.push({ ...columnSpec(model, column), ...(isShared && { isRequired: false }) });
    }
    const characters = spec.columns.reduce(
      (sum, { type, length = 255 }) => sum + (type === 'string' ? length : 3),
      0,
    );
    for (const column of spec.columns) column.isCrowded = characters > ROW_CHARACTERS;
    for (const { field, name: column } of wanted) {
      const { references, referencedProperty, list } = field;
      if (!references || list || (!referencedProperty && references.keys.length !== 1)) continue;
      const target = wantedColumns(references).find(({ path }) => path === referencedProperty);
      refer(spec, [column], visit(references), target && [target.name]);
    }
    if (!ordered.includes(spec)) ordered.push(spec);
    for (const field of model.fields.filter((each) => isDetail(each) && isStored(each))) {
      const rows = visit(field.model!);
      const link = linkColumns(model, field);
      for (const column of link)
        if (!rows.columns.some((other) => other.name === column.name))
          rows.columns.push(columnSpec(field.model!, column));
      refer(
        rows,
        link.map((column) => column.name),
        spec,
      );
    }
    for (const field of model.fields.filter(({ through }) => through)) {
      linkTableOf(model, field);
      visit(field.references!);
    }
    return spec;
  };
  checkStorable(...models);
  models.forEach(visit);
  return [...ordered, ...linkSpecs(specs)];
}

function refer(child: TableSpec, columns: string[], parent: TableSpec, targets = parent.key): void {
  if (child.foreignKeys.some((key) => `${key.columns}` === `${columns}`)) return;
  child.foreignKeys.push({ columns, parent, targets });
  for (const column of child.columns.filter(({ name }) => columns.includes(name))) {
    column.isIndexed = true;
    column.isIdentity = true;
  }
}
