import { uniqueId, type Teardown } from '../../binding/dom.js';
import { flatFields } from '../../model/declare/shape.js';
import { isPasswordName } from '../../model/convention/secrets.js';
import type { Model } from '../../model/field.js';
import { generatedKey, isDetail } from '../../store/keys.js';
import { snapshot, type Plain } from '../../store/snapshot.js';
import { renderForm, type RenderedForm } from '../../ui/index.js';
import { confirmDelete } from '../confirm-delete.js';
import { element } from '../elements.js';
import type { Row } from '../tables.js';
import { showBlob } from './blobs.js';
import { linkReference, type RecordForm } from './references.js';

function suggest(control: Element, texts: string[]): void {
  const list = element('datalist', { id: uniqueId() }, ...texts.map((value) => element('option', { value })));
  control.after(list);
  control.setAttribute('list', list.id);
}

/** A table's generated form, with links for its references, and its BLOBs. */
export function recordForm(context: Omit<RecordForm, 'form'>, teardown: Teardown): RenderedForm<Row> {
  const { tables, table } = context;
  const confirm = () => confirmDelete(tables, table, [form.binder!.record]);
  const form: RenderedForm<Row> = renderForm(table.Model, {
    store: table.store,
    buttons: false,
    live: true,
    confirm,
  });
  teardown.add(() => form.dispose());
  const controls = new Map(
    [...Element.prototype.querySelectorAll.call(form, '[name]')].map((each) => [
      each.getAttribute('name'),
      each,
    ]),
  );
  for (const property of flatFields(table.model)) {
    const { references, mayBeBinary, usualTexts } = table.columns[property.path] ?? {};
    const control = controls.get(property.path);
    if (control && usualTexts?.length) suggest(control, usualTexts);
    if (
      control instanceof HTMLSelectElement &&
      !control.multiple &&
      references &&
      tables.entryOf(references.table)
    )
      teardown.add(linkReference({ ...context, form }, property, control));
    else if (control && mayBeBinary && table.model.keys.length)
      teardown.add(showBlob({ ...context, form }, property, control.parentElement!));
  }
  return form;
}

function copyOfPlain(model: Model, plain: Plain): Plain {
  const copied = model.fields.filter(
    (field) =>
      field !== generatedKey(model) &&
      !field.readOnly &&
      !field.version &&
      !isPasswordName(field.name) &&
      field.type !== 'attachment',
  );
  return Object.fromEntries(
    copied.map((field) => {
      const value = plain[field.name];
      if (!isDetail(field)) return [field.name, value];
      return [field.name, (value as Plain[]).map((row) => copyOfPlain(field.model!, row))];
    }),
  );
}

/** The values that a duplicate starts with: all that a person could have typed, apart from passwords and files. */
export function valuesToCopy(model: Model, record: Row): Plain {
  return copyOfPlain(model, snapshot(model, record));
}
