import type { BoundControl } from './controls/bound-control.js';
import { isEditingKey, isTextInput } from './controls/visit.js';
import { Teardown } from './dom.js';
import type { ControlMap } from './matching/control-map.js';
import { windowOf } from './widgets/page-globals.js';

/**
 * Keeps each control's `visit` up to date. `look` is called just before and just after an input's own listeners hear
 * of the focus coming or going, so that what they make of its text is told from what a script did earlier.
 */
export function watchVisits(
  controls: ControlMap,
  teardown: Teardown,
  look: (bound: BoundControl) => void,
): void {
  const untilNextMove = new Teardown();
  const untilNextFocus = new Teardown();

  function onFocusMove(event: Event): void {
    const { type } = event;
    const target = event.target as Element;
    const bound = event.isTrusted && target.localName === 'input' && controls.controlAt(target);
    if (!bound || !isTextInput(bound.control) || bound.timing.updateModel === 'flush') return;
    const { visit } = bound;
    if (visit.passage === event) return;
    if (type === 'focus' || type === 'blur') look(bound);
    if (type === 'focus') {
      visit.hasActed = false;
      untilNextFocus.run();
      // jQuery runs its `focusout` listeners from the document, before the event has come down to the root.
      untilNextFocus.listen(windowOf(target), 'blur', onFocusMove);
    }
    visit.passage = event;
    untilNextMove.run();
    untilNextMove.listenAfter(target, type, () => {
      if (visit.passage === event) look(bound);
      if (type !== 'focusout') return;
      visit.hasActed = false;
      untilNextFocus.run();
    });
  }

  function onGesture(event: Event): void {
    if (event.type === 'keydown' && !isEditingKey(event as KeyboardEvent)) return;
    const bound = controls.controlAt(event.target as Element);
    if (!bound) return;
    bound.findWidget();
    bound.visit.hasActed = true;
  }

  teardown.listen(controls.root, 'focus focusin blur focusout', onFocusMove);
  teardown.listen(controls.root, 'keydown paste cut drop', onGesture);
  teardown.add(() => {
    untilNextMove.run();
    untilNextFocus.run();
  });
}
