import type { ControlKind } from '../control-kind.js';
import { isToggle } from '../control.js';

/** A lone checkbox or radio for a boolean. */
export const toggleKind: ControlKind = {
  serves: ({ control, field, values }) =>
    field.type === 'boolean' && !field.list && !values && isToggle(control),
  held: ({ control }) => `${control.element.checked}`,
  read: ({ control }) => control.element.checked,
  write({ control }, value) {
    control.element.checked = !!value;
  },
};
