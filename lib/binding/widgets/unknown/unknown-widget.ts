import { refuse } from '../../../model/values/conversion-error.js';
import type { ControlKind } from '../../controls/control-kind.js';
import { isChoice } from '../../controls/control.js';
import { isEditingKey } from '../../controls/visit.js';
import { windowOf } from '../page-globals.js';
import { onEvents } from '../widget-kind.js';
import { accountOf, arriveAt, isWidgetsDoing, isWithheld, nativeKindOf, remember } from './account.js';
import { focusWithin, standInFor } from './stand-in.js';

const SERVED_TYPES = /^(textarea|select-one|select-multiple|text|hidden)$/;
/** Stands for typing that the widget has kept to itself. */
const WITHHELD = '\0';

/** A widget that has no file here. What it does by itself is no edit, and an edit of a stale value is refused. */
export const unknownWidget: ControlKind = {
  isUnknown: true,
  spellsItself: true,
  serves: ({ control }) => SERVED_TYPES.test(control.type) && !!standInFor(control.element),
  held(context) {
    const held = nativeKindOf(context).held(context);
    const account = accountOf(context);
    if (isWithheld(context)) return held + WITHHELD;
    return held !== account.held && isWidgetsDoing(context) ? account.held : held;
  },
  read(context, previous) {
    const { visit } = accountOf(context);
    // One choice replaces the whole value. Any other edit is made to what the widget showed.
    const buildsOnStale =
      visit?.isStale && (visit.hasActed || visit.wasInFrame) && context.control.type !== 'select-one';
    if (buildsOnStale || isWithheld(context)) refuse('outOfStep');
    remember(context);
    return nativeKindOf(context).read(context, previous);
  },
  write(context, value, text) {
    accountOf(context).visit = undefined;
    nativeKindOf(context).write(context, value, text);
    remember(context);
  },
  listen(context, { left }) {
    const { element } = context.control;
    const standIn = standInFor(element)!;
    const arrive = () => arriveAt(context);
    const act = () => {
      arrive().hasActed = true;
    };
    const stops = [
      onEvents(standIn, {
        focusin: arrive,
        focusout: left,
        pointerdown: ({ target }: Event) => ((target as HTMLElement).isContentEditable ? arrive() : act()),
        keydown: (event: KeyboardEvent) =>
          isEditingKey(event) || (isChoice(context.control) && event.key.startsWith('Arrow'))
            ? act()
            : arrive(),
        beforeinput: act,
        paste: act,
        cut: act,
        drop: act,
      }),
      // Nothing is heard of what a person does in a frame, so going there has to count.
      onEvents(windowOf(element), {
        blur() {
          const { activeElement } = element.ownerDocument;
          if (activeElement?.localName === 'iframe' && standIn.contains(activeElement))
            arrive().wasInFrame = true;
        },
      }),
    ];
    return () => stops.forEach((stop) => stop());
  },
  visibleElement: ({ control }) => standInFor(control.element),
  focus: ({ control }) => focusWithin(standInFor(control.element) ?? control.element),
};
