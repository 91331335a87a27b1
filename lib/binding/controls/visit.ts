import { couldMask, isReformatted } from '../widgets/unknown/words.js';
import type { Signal } from './control-state.js';
import type { Control } from './control.js';

const EDITING_KEY = /^(.|Backspace|Delete|Enter)$/u;

/** Whether a key is one that changes a text, as against moving through it or giving a command. */
export function isEditingKey(event: KeyboardEvent): boolean {
  return EDITING_KEY.test(event.key) && !event.ctrlKey && !event.metaKey;
}

/** Whether a control is of a sort that masks and calendars are put on. */
export function isTextInput({ type, hasWidget, isGroup }: Control): boolean {
  if (isGroup) return false;
  return type === 'text' || type === 'tel' || type === 'search' || (type === 'hidden' && hasWidget);
}

/** What a person has done in a text input since they came to it. Masks rewrite a text that is only passed through. */
export class Visit {
  /** Whether they have typed, or changed it in another way. */
  hasActed = false;
  /** The event of the focus coming or going, while the input's own listeners deal with it. */
  passage: Event | undefined;

  /** Whether whatever changes the text now does so only because the focus comes or goes. */
  get isPassing(): boolean {
    return !this.hasActed && !!this.passage?.eventPhase;
  }

  /** Whether a change of text is best explained by a mask that has no kind. */
  isMasksDoing(before: string, after: string, signal: Signal): boolean {
    if (this.hasActed) return false;
    if (this.isPassing) return couldMask(before, after);
    return (signal === 'none' || signal === 'script') && isReformatted(before, after);
  }
}
