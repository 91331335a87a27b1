import { labelOf } from '../../model/convention/labels.js';
import type { Property } from '../../model/field.js';
import { watch } from '../../model/observe/watch.js';
import { parsePath, readPath } from '../../model/paths.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { askForNewRecord, type RenderedForm } from '../../ui/index.js';
import { say } from '../../validation/messages.js';
import { button, element } from '../elements.js';
import { hrefOf } from '../place.js';
import type { OpenTable, Row, Tables } from '../tables.js';

/** A generated form, with the table that it edits. */
export interface RecordForm {
  tables: Tables;
  table: OpenTable;
  form: RenderedForm<Row>;
  report(error: unknown): void;
}

/** Asks for the record that is missing, and chooses it. The form's other edits stay. */
async function addMissing(
  { tables, table, form }: RecordForm,
  path: string,
  select: HTMLSelectElement,
): Promise<void> {
  const references = table.columns[path]!.references!;
  const { Model, model, store, singular } = await tables.open(references.table);
  const title = say('newOf', 'New: {label}', { label: singular });
  const added = await askForNewRecord(select, Model, { store, title });
  if (!added) return;
  const value = `${toJsonValue(added[references.property ?? model.keys[0]!.name])}`;
  const { choices } = await table.store.lookup(path, { values: [value] });
  select.append(element('option', { value }, choices[0]?.text ?? value));
  select.value = value;
  select.dispatchEvent(new Event('input', { bubbles: true }));
  select.dispatchEvent(new Event('change', { bubbles: true }));
  // The lists that the form has kept lack the new record.
  form.binding.refresh();
  select.focus();
}

/** Gives a reference's select a link to its record, and a button that adds one. Returns what stops following the value. */
export function linkReference(
  context: RecordForm,
  { path, field }: Property,
  select: HTMLSelectElement,
): () => void {
  const { tables, table, form, report } = context;
  const { table: target, property } = table.columns[path]!.references!;
  const label = labelOf(field);
  const link = element<HTMLAnchorElement>(
    'a',
    { 'aria-label': say('openOf', 'Open {label}', { label }) },
    say('open', 'Open'),
  );
  const add = button(say('add', 'Add'), () => addMissing(context, path, select).catch(report), {
    'aria-label': say('addOf', 'Add {label}', { label }),
    hidden: !!field.readOnly || tables.entryOf(target)!.isReadOnly,
  });
  select.parentElement!.append(element('span', { class: 'reference-tools' }, link, add));
  return watch(() => {
    const value = toJsonValue(readPath(form.binding.model, parsePath(path))) ?? '';
    link.hidden = value === '';
    const way = property ? { view: { filters: { [property]: `${value}` } } } : { record: [`${value}`] };
    link.href = hrefOf({ table: target, ...way });
  });
}
