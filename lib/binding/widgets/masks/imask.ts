import { windowOf } from '../page-globals.js';
import { instanceCalling, instanceFinder } from '../private-instances.js';
import { onEach, type Emitter } from '../widget-kind.js';
import { maskKind } from './mask-kind.js';

interface IMask extends Emitter {
  /** It is gone once the mask has been destroyed. */
  el?: { input?: Element };
  masked: {
    mask: unknown;
    radix?: string;
    isComplete: boolean;
    rawInputValue: string;
    lazy?: boolean;
    format(date: Date, masked: unknown): string;
    parse(text: string, masked: unknown): Date | null;
    /** Only a mask of dates has this. */
    isDateExist?: unknown;
  };
  history: { clear(): void };
  updateValue(): void;
  updateControl(): void;
}

const instanceOn = instanceFinder<{ InputMask?: { prototype: object } }, IMask>({
  global: 'IMask',
  prototypeOf: (global) => global.InputMask?.prototype,
  startMethod: '_bindEvents',
  elementOf: (mask) => mask.el?.input,
  find(element, prototype) {
    const redo = new (windowOf(element).InputEvent)('beforeinput', { inputType: 'historyRedo' });
    return instanceCalling(prototype, '_applyHistoryState', element, redo);
  },
});

export const iMask = maskKind<IMask>({
  find(element) {
    const mask = instanceOn(element);
    return mask?.el && mask;
  },
  set(mask, text, element) {
    element.value = text;
    // Its Ctrl+Z would lead back to another record's value.
    mask.history.clear();
    mask.updateValue();
    mask.updateControl();
  },
  isBlank: ({ masked }) => masked.lazy === false && !masked.rawInputValue,
  isUnfinished: ({ masked }) => masked.lazy === false && !masked.isComplete,
  decimalMark: ({ masked }) => masked.radix,
  dateFormat: ({ masked }) =>
    masked.isDateExist
      ? { format: (date) => masked.format(date, masked), parse: (text) => masked.parse(text, masked) }
      : undefined,
  // The binding hears `input` before the mask has dealt with it.
  listen: (mask, { typed }) => onEach(mask, { accept: typed }),
});
