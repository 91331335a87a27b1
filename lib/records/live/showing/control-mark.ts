import type { Teardown } from '../../../binding/dom.js';
import type { BoundControl } from '../../../binding/controls/bound-control.js';
import { core } from '../core.js';
import type { Mark } from '../marks.js';
import { MARKED_MS } from '../merging/stored-versions.js';

// An old page has no stylesheet of ours, so marks bring their own looks.

const COLOR = 'var(--formbinding-dirty,light-dark(#9a5b00,#f0b95c))';
const GLOW = '0 0 0 3px var(--formbinding-live,#f0b95c)';

/** A value as its control would show it. */
export function spell(bound: BoundControl, value: unknown): string | undefined {
  const { field, control, wasPassword } = bound;
  if (wasPassword) return undefined;
  const text = core.textOf(bound, core.valueFor(field, value));
  const options = [...control.element.querySelectorAll('option')];
  return options.find((option) => option.value === text)?.text ?? text;
}

export function noteElement(near: Node, text: string, role: 'status' | 'alert'): HTMLElement {
  const note = Object.assign(core.messageElement(near, 'formbinding-live-note'), {
    id: core.uniqueId(),
    role,
  });
  note.style.color = COLOR;
  note.textContent = text;
  return note;
}

/** Shows a mark on a control, with a sentence if one is given. Running the result takes it away. */
export function showMark(bound: BoundControl, { kind }: Mark, text: string | undefined): Teardown {
  const teardown = new core.Teardown();
  const { elements } = bound.control;
  const timing = kind === 'changed' ? { duration: MARKED_MS } : { duration: 0, fill: 'forwards' as const };
  const frames = { boxShadow: [GLOW, GLOW, kind === 'changed' ? 'none' : GLOW] };
  for (const element of bound.visibleElement ? [bound.visibleElement] : elements) {
    const glow = element.animate?.(frames, timing);
    teardown.add(() => glow?.cancel());
  }
  for (const element of elements) teardown.attribute(element, 'data-formbinding-live', kind);
  if (!text) return teardown;
  const note = noteElement(bound.control.element, text, 'status');
  core.endOf(bound).after(note);
  teardown.add(() => note.remove());
  for (const element of elements) core.describeBy(element, note, teardown);
  return teardown;
}
