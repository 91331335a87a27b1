import { describe } from '../model/declare/describe.js';
import type { Field, Model, ModelClass, Property } from '../model/field.js';
import { humanize, labelOf } from '../model/convention/labels.js';
import { joinPath, type Path } from '../model/paths.js';
import { flatFields } from '../model/declare/shape.js';
import { generatedKey } from '../store/keys.js';
import { say } from '../validation/messages.js';
import { controlKindOf, controlMarkup, fixedChoices, type ControlChoice } from './control-markup.js';
import { h, toHtml, type Markup } from './markup.js';

/** What shapes a generated form. */
export interface FormShape<T> {
  /** By path: another control, or false to leave the property out. `radio` lists an enum or a boolean. */
  controls?: { [P in Path<T>]?: ControlChoice | false };
  /** Whether there are buttons for save and undo. Default true. */
  buttons?: boolean;
}

interface Context extends FormShape<object> {
  /** Goes in front of each id, to keep two forms on one page apart. */
  prefix: string;
  list(path: string, field: Field): Markup;
}

const NOT_FOR_AN_ID = /[^\p{L}\p{N}_]+/gu;

/** Whether a field of a list's rows is a generated key, a version or the foreign key, which no person types. */
function isKeptByStore(list: Field, path: string, field: Field): boolean {
  return field === generatedKey(list.model!) || !!field.version || [list.foreignKey].flat().includes(path);
}

function fieldMarkup(path: string, field: Field, context: Context): Markup | undefined {
  const kind =
    (context.controls as Record<string, ControlChoice | false> | undefined)?.[path] ?? controlKindOf(field);
  const id = context.prefix + path.replace(NOT_FOR_AN_ID, '-');
  const label = labelOf(field);
  if (kind === false || field.version) return undefined;
  if (field.model) {
    const inner = field.list ? [context.list(path, field)] : fieldsMarkup(field.model, path, context);
    return h(
      'fieldset',
      { class: field.list ? 'formbinding-list' : undefined },
      h('legend', {}, label),
      ...inner,
    );
  }
  if (kind === 'checkboxes' || (kind === 'checkbox' && field.list && !fixedChoices(field).length)) {
    const attributes = { class: 'formbinding-choices formbinding-checks', 'data-bind-to': path };
    return h('fieldset', attributes, h('legend', {}, label));
  }
  if (kind === 'radio' || (kind === 'checkbox' && field.list)) {
    const choices = fixedChoices(field).map(({ value, text }) =>
      h('label', {}, h('input', { type: kind, name: path, value: `${value}` }), text),
    );
    return h('fieldset', { class: 'formbinding-choices' }, h('legend', {}, label), ...choices);
  }
  const control =
    typeof kind === 'string' ? controlMarkup(field, kind, { id, name: path }) : (kind() as Element);
  if (!('tag' in control))
    for (const [name, value] of Object.entries({ id, 'data-bind-to': path }))
      control.setAttribute(name, value);
  const caption = h('label', { for: id }, label);
  if (kind === 'checkbox')
    return h('div', { class: 'formbinding-field formbinding-check' }, control, caption);
  const className = kind === 'textarea' ? 'formbinding-field formbinding-wide' : 'formbinding-field';
  return h('div', { class: className }, caption, control);
}

function fieldsMarkup(model: Model, parent: string, context: Context): Markup[] {
  // flatFields leaves out a model that contains itself, whose form would go on for ever.
  const finite = new Set(flatFields(model).map(({ path }) => path.split(/[.[]/)[0]));
  return model.fields.flatMap((field) => {
    if (field.model && !field.list && !finite.has(field.name)) return [];
    const shown = field === generatedKey(model) ? { ...field, control: field.control ?? 'output' } : field;
    return fieldMarkup(joinPath(parent, field.name), shown, context) ?? [];
  });
}

export function formMarkup(model: Model, context: Context): Markup {
  const buttons = h(
    'div',
    { class: 'formbinding-buttons' },
    h('button', { type: 'submit' }, say('save', 'Save')),
    h('button', { type: 'reset' }, say('undo', 'Undo')),
  );
  const label = model.label ?? humanize(model.Class.name);
  return h(
    'form',
    { class: 'formbinding-form', method: 'post', 'aria-label': label },
    ...fieldsMarkup(model, '', context),
    context.buttons !== false && buttons,
  );
}

/** The properties of a list's rows that a person sees. */
export function listColumnsOf(list: Field): Property[] {
  return flatFields(list.model!).filter(({ path, field }) => !isKeptByStore(list, path, field));
}

/** In plain HTML, a list is a table that repeats a template. */
export function listMarkup(path: string, list: Field): Markup {
  const columns = listColumnsOf(list);
  const cells = columns.map(({ path: name, field }) => {
    const kind = controlKindOf(field);
    return h(
      'td',
      {},
      controlMarkup(field, typeof kind === 'string' ? kind : 'text', { name, 'aria-label': labelOf(field) }),
    );
  });
  const remove = h('td', {}, h('button', { type: 'button', 'data-remove': true }, say('remove', 'Remove')));
  const head = h(
    'thead',
    {},
    h('tr', {}, ...columns.map(({ field }) => h('th', {}, labelOf(field))), h('td')),
  );
  const body = h('tbody', {}, h('template', { 'data-bind-to': path }, h('tr', {}, ...cells, remove)));
  return h(
    'div',
    {},
    h('table', {}, head, body),
    h('button', { type: 'button', 'data-add': list.name }, say('add', 'Add')),
  );
}

/**
 * The form that `renderForm` would make, as plain HTML to keep and edit. It needs no DOM.
 * @example
 * writeFileSync('customer.html', formHtml(Customer));
 */
export function formHtml<T extends object>(Model: ModelClass<T>, shape: FormShape<NoInfer<T>> = {}): string {
  return `${toHtml(formMarkup(describe(Model), { ...(shape as FormShape<object>), prefix: '', list: listMarkup }))}\n`;
}
