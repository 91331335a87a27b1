import type { ControlKind } from '../control-kind.js';

/** Elements that only show a value. They always hold the same, so no edit is ever seen in one. */
export const displayKind: ControlKind = {
  serves: ({ control }) => control.type === 'display',
  held: () => '',
  read: (_, previous) => previous,
  write({ control: { element } }, value, text) {
    // An empty fieldset is a control only so that it can be filled with checkboxes.
    if (element.localName === 'fieldset') return;
    const isGauge = element.localName === 'progress' || element.localName === 'meter';
    if (!isGauge) element.textContent = text;
    else if (text) element.setAttribute('value', `${value}`);
    else element.removeAttribute('value');
  },
};
