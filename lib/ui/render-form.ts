import { all, Teardown, uniqueId } from '../binding/dom.js';
import { FormBinding } from '../binding/form-binding.js';
import { describe } from '../model/declare/describe.js';
import { flatFields } from '../model/declare/shape.js';
import type { Field, ModelClass, Property } from '../model/field.js';
import { labelOf } from '../model/convention/labels.js';
import { parsePath, readPath, type Path } from '../model/paths.js';
import type { BinderOptions } from '../records/editor/binder-options.js';
import { BindingSource } from '../records/source/binding-source.js';
import { hasAttachments } from '../store/files/placed-files.js';
import type { Store } from '../store/store.js';
import { fitControl } from './fit-control.js';
import { FormBinder } from './form-binder.js';
import { formMarkup, listColumnsOf, listMarkup, type FormShape } from './form-markup.js';
import { Grid } from './grid/grid.js';
import { h, toElement } from './markup.js';

const EXACT_NAMES = ['explicit', 'name'] as const;
/** The rows of a plain table are named like `lines[0][photo]`. */
const WITH_TABLE_ROWS = [...EXACT_NAMES, 'loose'] as const;

/** What `renderForm` takes, beside the options of a `FormBinder`. */
export interface RenderOptions<T extends object> extends FormShape<T>, Omit<BinderOptions<T>, 'controls'> {
  /** The object to bind. Default: a new one. */
  record?: T;
  /** Makes the form a record editor. */
  store?: Store<T>;
  /** Default: the global one. */
  document?: Document;
}

/** A form element that is bound already. */
export type RenderedForm<T extends object> = HTMLFormElement & {
  binding: FormBinding<T>;
  binder?: FormBinder<T>;
  dispose(): void;
};

/**
 * Makes an accessible, bound form from a class: fieldsets for nested objects, selects for references, grids for lists.
 * @example
 * document.body.append(renderForm(Customer, { store }));
 */
export function renderForm<T extends object>(
  Model: ModelClass<T>,
  options: RenderOptions<NoInfer<T>> = {},
): RenderedForm<T> {
  const { controls, buttons, record, store, document: page = document, ...rest } = options;
  const teardown = new Teardown();
  const lists: (Property & { host: HTMLElement })[] = [];
  const list = (path: string, field: Field) => {
    // A grid's cell has room for a file's name alone.
    if (hasAttachments(field.model!)) return listMarkup(path, field);
    const host = page.createElement('div');
    lists.push({ path, field, host });
    return h('div', {}, host);
  };
  const form = toElement<HTMLFormElement>(
    page,
    formMarkup(describe(Model), {
      controls,
      buttons: buttons ?? !!store,
      prefix: `${uniqueId()}-`,
      list,
    } as never),
  );
  const inputs = new Map(all<HTMLInputElement>(form, 'input[name]').map((input) => [input.name, input]));
  // Every control is named for its path, so no looser rule is needed, and none can go wrong.
  const bindingOptions = {
    convention: hasAttachments(describe(Model)) ? WITH_TABLE_ROWS : EXACT_NAMES,
    lookup: store?.lookup?.bind(store),
    ...rest,
  };
  const binder = store && new FormBinder(form, Model, store, bindingOptions);
  const binding = binder?.binding ?? new FormBinding(form, record ?? new Model(), bindingOptions);
  if (record) void binder?.open(record);
  teardown.add(() => (binder ?? binding).dispose());

  for (const property of flatFields(describe(Model))) {
    const { path, field } = property;
    const input = inputs.get(path);
    const isChosen = !!field.control || path in (controls ?? {});
    if (input && !isChosen && !field.list) teardown.add(fitControl(binding, property, input));
  }
  for (const { path, field, host } of lists) {
    const { lookup } = bindingOptions;
    const rows = () => readPath(binding.model, parsePath(path)) as object[];
    const source = new BindingSource(
      rows,
      {
        lookup: lookup && ((inner, query) => lookup(`${path}.${inner}`, query)),
        allows: (_action, _row, inner) => binder?.mayEdit(inner ? `${path}.${inner}` : path) ?? true,
      },
      field.model,
    );
    const columns = listColumnsOf(field).map((column) => column.path);
    const grid = new Grid(host, source, { columns, label: labelOf(field), search: false });
    teardown.listen(form, 'formbinding:clean formbinding:saved', () => source.accept());
    // What someone else has changed in a row is no edit.
    teardown.listen(form, 'formbinding:refreshed', () => {
      for (const [index, row] of (rows() ?? []).entries())
        if (source.isChanged(row) && !binder?.isFieldDirty(`${path}[${index}]` as Path<T>))
          source.accept(row);
    });
    teardown.add(() => source.dispose());
    teardown.add(() => grid.dispose());
  }
  // A control named `binding` would hide such a property of the form, and make defining it fail.
  for (const [name, value] of Object.entries({ binding, binder, dispose: () => teardown.run() }))
    Reflect.defineProperty(form, name, { value });
  return form as RenderedForm<T>;
}
