import { attachmentKind } from '../attachments/attachment-kind.js';
import { WIDGETS, widgetsFor } from '../widgets/index.js';
import { checkListKind } from './checks/check-list-kind.js';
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

/** Users' adapters, and the kinds that are asked before any third party's widget. */
const firstKinds: ControlKind[] = [attachmentKind, splitDate, splitText, checkListKind];

export const widgetKinds: ControlKind[] = [...firstKinds, ...WIDGETS];

const NATIVE_KINDS = [toggleKind, choiceKind, fileKind, displayKind, customElementKind, textKind];

/** Puts a kind ahead of all others. Returns what removes it again. */
export function registerKind(kind: ControlKind): () => void {
  const lists = [firstKinds, widgetKinds];
  for (const list of lists) list.unshift(kind);
  return () => {
    for (const list of lists) if (list.includes(kind)) list.splice(list.indexOf(kind), 1);
  };
}

export function widgetKindOf(context: ControlContext): ControlKind | undefined {
  const serves = (kind: ControlKind) => kind.serves(context);
  return firstKinds.find(serves) ?? widgetsFor(context.control).find(serves);
}

export function nativeKindOf(context: ControlContext): ControlKind {
  return NATIVE_KINDS.find((kind) => kind.serves(context))!;
}

export function kindOf(context: ControlContext): ControlKind {
  return widgetKindOf(context) ?? nativeKindOf(context);
}

/** One selector for the `selector`, the `drawn` or the `wrapped` of all widgets. */
export function widgetSelector(member: 'selector' | 'drawn' | 'wrapped'): string {
  return widgetKinds.flatMap((kind) => kind[member] ?? []).join();
}
