import { typeOfValue } from '../../model/declare/describe.js';
import type { Field } from '../../model/field.js';
import { read } from '../../model/observe/observe.js';
import { untracked } from '../../model/observe/watch.js';
import type { BindableProperty } from '../matching/container.js';
import type { ControlOptions } from '../options.js';
import { typeOfControl } from './control-text.js';
import type { Control } from './control.js';

/** A property's field as one control edits it: with the binding's own options, and a type if it had none. */
export function boundField(
  { field, container }: BindableProperty,
  control: Control,
  own?: ControlOptions,
): Field {
  const isTypeSettled = field.type && (control.type === 'text' || field.type !== 'string');
  if (isTypeSettled && !own) return field;
  const guess = typeOfControl(control);
  const type = field.type ?? typeOfValue(untracked(() => read(container.value, field.name))) ?? guess.type;
  // Text in a date input is a day, whose blank is null.
  const isDay = container.isOpen && type === 'string' && (guess.type === 'date' || guess.type === 'time');
  return {
    ...field,
    ...(own as object),
    type: isDay ? guess.type : type,
    list: field.list || (!field.type && guess.list),
  };
}
