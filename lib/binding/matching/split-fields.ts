import { append } from '../../model/list-map.js';
import { Control } from '../controls/control.js';
import { widgetKinds } from '../controls/kinds.js';

/** Several controls that may hold one value between them, and the control that they would make. */
export interface SplitField {
  parts: Control[];
  whole: Control;
}

/** The sets of controls to which a kind gives one `groupName`. */
export function splitFieldsAmong(controls: Control[]): SplitField[] {
  const fields: SplitField[] = [];
  for (const kind of widgetKinds) {
    if (!kind.groupName) continue;
    const groups = new Map<string, Control[]>();
    for (const control of controls) {
      const name = kind.groupName(control.element);
      if (name) append(groups, name, control);
    }
    for (const [name, parts] of groups) {
      const [first, ...rest] = parts.map(({ element }) => element);
      if (!rest.length) continue;
      const whole = new Control(first!, 'widget');
      whole.elements.push(...rest);
      whole.groupName = name;
      whole.id = '';
      fields.push({ parts, whole });
    }
  }
  return fields;
}
