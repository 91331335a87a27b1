import { contentEditable } from '../widgets/content-editable.js';
import type { ControlContext, ControlKind } from './control-kind.js';
import { choiceKind } from './native/choice.js';
import { customElementKind } from './native/custom-element.js';
import { displayKind } from './native/display.js';
import { fileKind } from './native/file.js';
import { textKind } from './native/text.js';
import { toggleKind } from './native/toggle.js';
import { splitDate } from './split/split-date.js';
import { splitText } from './split/split-text.js';

// Every kind of control is listed here. The first that serves a control has it, and widgets are asked first.

export const widgetKinds: ControlKind[] = [splitDate, splitText, contentEditable];

const NATIVE_KINDS = [toggleKind, choiceKind, fileKind, displayKind, customElementKind, textKind];

/** Puts a kind ahead of all others. Returns what removes it again. */
export function registerKind(kind: ControlKind): () => void {
  widgetKinds.unshift(kind);
  return () => {
    const index = widgetKinds.indexOf(kind);
    if (index >= 0) widgetKinds.splice(index, 1);
  };
}

export function widgetKindOf(context: ControlContext): ControlKind | undefined {
  for (const kind of widgetKinds) if (kind.serves(context)) return kind;
  return undefined;
}

export function kindOf(context: ControlContext): ControlKind {
  return widgetKindOf(context) ?? NATIVE_KINDS.find((kind) => kind.serves(context))!;
}

/** One selector for the `selector`, or the `drawn`, of all widgets. It is empty where none has one. */
export function widgetSelector(member: 'selector' | 'drawn'): string {
  return widgetKinds.flatMap((kind) => kind[member] ?? []).join();
}
