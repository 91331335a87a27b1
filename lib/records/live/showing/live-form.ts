import type { Teardown } from '../../../binding/dom.js';
import type { BoundControl } from '../../../binding/controls/bound-control.js';
import type { FormBinding } from '../../../binding/form-binding.js';
import type { BindingInternals } from '../../../binding/internals.js';
import type { OpenRecord } from '../../editor/open-record.js';
import { core } from '../core.js';
import { DELETED_RECORD } from '../merging/lasting-marks.js';
import type { Mark } from '../marks.js';
import { hasWidgetsCaret, keepCaret } from './caret.js';
import { noteElement, showMark, spell } from './control-mark.js';

interface ShownMark {
  /** The same for marks that look the same, so that none is drawn, or read out, twice. */
  looks: unknown;
  teardown: Teardown;
}

const hasFocus = ({ control }: BoundControl) => control.elements.some((element) => element.matches(':focus'));

/** One form's part in live changes: it knows what its person is at work in, and shows the marks. */
export class LiveForm {
  readonly #controls: BindingInternals['controls'];
  readonly #teardown = new core.Teardown();
  readonly #shown = new Map<BoundControl, ShownMark>();
  #deletedNote: HTMLElement | undefined;
  /** A control counts as edited until it is left, even if it has been saved in between. */
  #hasTypedSinceSave = true;

  /** `settled` is told when a person may be done with a field, or the record has been saved or replaced. */
  constructor(
    readonly binding: FormBinding<object>,
    readonly open: OpenRecord<object> | undefined,
    settled: () => void,
  ) {
    const teardown = this.#teardown;
    this.#controls = core.internalsOf(binding).controls;
    const { root } = this.#controls;
    teardown.listen(root, 'input', () => {
      this.#hasTypedSinceSave = true;
    });
    teardown.listen(root, 'formbinding:saving', () => {
      this.#hasTypedSinceSave = false;
    });
    teardown.listen(root, 'focusout formbinding:clean formbinding:saved formbinding:error', settled);
    teardown.add(
      core.watch(() => {
        const { model } = binding;
        const isDeleted = core.markOf(model, core.WHOLE) === DELETED_RECORD;
        // The new record's controls are bound by other watchers.
        core.untracked(() => queueMicrotask(() => this.#draw(isDeleted ? model : undefined)));
      }),
    );
    teardown.add(
      core.watch(() => {
        void open?.session.saved;
        settled();
      }),
    );
  }

  /** The controls that must not be written. What was put into the others without an event is taken as an edit first. */
  busyControls(): BoundControl[] {
    return this.#controls.editors().filter((bound) => {
      if (!bound.state.isPersons && bound.takeEdit()) return true;
      if (bound.isRefused || hasWidgetsCaret(bound)) return true;
      const isInRecord = (bound.timing.updateModel ?? 'input') === 'input';
      return bound.state.isPersons && (!isInRecord || (this.#hasTypedSinceSave && hasFocus(bound)));
    });
  }

  /** Call before the record is changed, and the result once the controls have followed. */
  prepare(): () => void {
    const mayScroll = (bound: BoundControl) => bound.control.type === 'textarea' || hasFocus(bound);
    const restorers = this.#controls.editors().filter(mayScroll).map(keepCaret);
    const { model } = this.binding;
    const { baseline } = core.trackingOf(model);
    return () => {
      for (const restore of restorers) restore();
      if (core.trackingOf(model).baseline === baseline) return;
      this.open?.edits.recount();
      core.emit(this.#controls.root, 'formbinding:refreshed', { record: model });
    };
  }

  dispose(): void {
    this.#teardown.run();
    for (const { teardown } of this.#shown.values()) teardown.run();
    this.#deletedNote?.remove();
  }

  #draw(deleted: object | undefined): void {
    const wanted = new Map<BoundControl, Mark>();
    for (const bound of this.#controls.all()) {
      const mark = bound.owner !== deleted && core.markOf(bound.owner, bound.property.field.name);
      if (mark) wanted.set(bound, mark);
    }
    for (const [bound, { teardown }] of this.#shown) {
      if (wanted.has(bound)) continue;
      teardown.run();
      this.#shown.delete(bound);
    }
    const toldRows = new Set<object | undefined>();
    for (const [bound, mark] of wanted) {
      // A row that has been removed says so once.
      const isTold = mark.kind === 'removed' && toldRows.has(bound.owner);
      toldRows.add(bound.owner);
      this.#show(bound, mark, isTold ? undefined : mark.text?.((value) => spell(bound, value)));
    }
    this.#sayDeleted(deleted);
  }

  #show(bound: BoundControl, mark: Mark, text: string | undefined): void {
    const looks = mark.kind === 'changed' ? mark : `${mark.kind} ${text}`;
    const shown = this.#shown.get(bound);
    if (shown?.looks === looks) return;
    shown?.teardown.run();
    this.#shown.set(bound, { looks, teardown: showMark(bound, mark, text) });
  }

  #sayDeleted(deleted: object | undefined): void {
    const { root } = this.#controls;
    if (!deleted) {
      this.#deletedNote?.remove();
      this.#deletedNote = undefined;
    } else if (!this.#deletedNote) {
      this.#deletedNote = noteElement(root, DELETED_RECORD.text(), 'alert');
      core.member(root, 'prepend')(this.#deletedNote);
    }
  }
}
