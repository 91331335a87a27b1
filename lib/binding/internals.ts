import type { EditListener } from './edit-listener.js';
import type { ControlMap } from './matching/control-map.js';
import type { FormValidation } from './messages/form-validation.js';
import type { MarkedRows } from './rows/marked-rows.js';

/** What a binding offers to the parts of the library that build on it, such as the record editor. */
export interface BindingInternals {
  controls: Pick<
    ControlMap,
    'all' | 'editors' | 'editorAt' | 'controlAt' | 'isInRow' | 'repeaters' | 'isInferred' | 'root'
  >;
  markedRows: Pick<MarkedRows, 'marks' | 'removeItems'>;
  /** Takes away what belonged to the edits of a record: messages, and marks on rows. */
  forgetEdits(): void;
  edits: Pick<EditListener, 'refused' | 'isRestoreEvent'>;
  validation: Pick<FormValidation, 'check' | 'clear' | 'clearControl' | 'recheckAll' | 'showsSummary'>;
}

const internals = new WeakMap<object, BindingInternals>();

export function offerInternals(binding: object, offered: BindingInternals): void {
  internals.set(binding, offered);
}

export function internalsOf(binding: object): BindingInternals {
  return internals.get(binding)!;
}
