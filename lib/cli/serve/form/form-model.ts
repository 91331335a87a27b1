import type { FormPlan } from '../../../app/form-plan.js';
import { isChoice, type Control } from '../../../binding/controls/control.js';
import { controlsOf } from '../../../binding/controls/find-controls.js';
import { humanize } from '../../../model/convention/labels.js';
import { isUnsafeName } from '../../../model/convention/names.js';
import { isSecretName } from '../../../model/convention/secrets.js';
import { defineModel, type FieldDefinition } from '../../../model/declare/decorators.js';
import type { ModelClass } from '../../../model/field.js';
import { append } from '../../../model/list-map.js';
import { elementsOf } from '../../page/html-page.js';
import { definitionOf } from './field-definition.js';
import { columnNamer } from './identifiers.js';
import { isTokenName } from './tokens.js';

/** A column, and the controls that fill it. Several controls of one name are the items of a list. */
export interface FormColumn {
  property: string;
  /** The controls go by their name, or else by their id. */
  attribute: 'name' | 'id';
  value: string;
  controls: Control[];
}

/** A form as a class that can be stored, and the way back to its controls. */
export interface FormModel {
  Model: ModelClass;
  /** What the class was made from. */
  fields: Record<string, FieldDefinition>;
  columns: FormColumn[];
  hidden: FormPlan['hidden'];
  /** What is not stored, by its label or its name. */
  leftOut: Record<'secrets' | 'files' | 'nameless' | 'tokens', string[]>;
}

function isSecret(control: Control): boolean {
  const { type, autocomplete, name, id, label } = control;
  return type === 'password' || [autocomplete, name, id, isChoice(control) ? '' : label].some(isSecretName);
}

function reasonToLeaveOut(control: Control): keyof FormModel['leftOut'] | undefined {
  const name = control.name || control.id;
  if (isSecret(control)) return 'secrets';
  if (control.type === 'file') return 'files';
  return !name || isUnsafeName(name) ? 'nameless' : undefined;
}

function captionOf({ label, name, id, element }: Control): string {
  return label || name || id || element.getAttribute('placeholder') || `<${element.localName}>`;
}

/** The values of a form's hidden inputs, by name. One with the name of a visible control is only that one's twin. */
function hiddenValuesOf(form: HTMLFormElement, editors: Control[]): Map<string, string[]> {
  const visibleNames = new Set(editors.map(({ name }) => name));
  const values = new Map<string, string[]>();
  for (const input of elementsOf(form, 'input[name]')) {
    const { type, name, value, disabled } = input;
    if (type === 'hidden' && name && !disabled && !visibleNames.has(name) && !isUnsafeName(name))
      append(values, name, value);
  }
  return values;
}

/** Makes a class with a flat property for each control and hidden value, apart from secrets, tokens and files. */
export function modelOfForm(form: HTMLFormElement, table: string): FormModel {
  const editors = controlsOf(form).filter(({ isEditor }) => isEditor);
  const leftOut: FormModel['leftOut'] = { secrets: [], files: [], nameless: [], tokens: [] };
  const groups = new Map<string, Control[]>();
  for (const control of editors) {
    const reason = reasonToLeaveOut(control);
    if (reason) leftOut[reason].push(captionOf(control));
    else append(groups, control.name ? `name ${control.name}` : `id ${control.id}`, control);
  }

  const nameColumn = columnNamer();
  const fields: Record<string, FieldDefinition> = { id: { key: true } };
  const columns = [...groups.values()].map((controls): FormColumn => {
    const attribute = controls[0]!.name ? 'name' : 'id';
    const value = controls[0]![attribute];
    const property = nameColumn(value);
    fields[property] = definitionOf(controls);
    return { property, attribute, value, controls };
  });
  // Hidden values are named last, so that none takes a column in which a visible control has been stored.
  const hidden: FormPlan['hidden'] = [];
  for (const [name, values] of hiddenValuesOf(form, editors)) {
    if (isTokenName(name)) {
      leftOut.tokens.push(name);
      continue;
    }
    const column = { property: nameColumn(name), name, isList: values.length > 1 };
    fields[column.property] = column.isList ? { list: 'string' } : { type: 'text' };
    hidden.push(column);
  }
  return { Model: defineModel(humanize(table), fields, { table }), fields, columns, hidden, leftOut };
}
