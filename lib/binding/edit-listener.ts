import type { BoundControl, ControlHost } from './controls/bound-control.js';
import type { Signal } from './controls/control-state.js';
import { member, type Teardown } from './dom.js';
import type { ControlMap } from './matching/control-map.js';
import type { FormValidation } from './messages/form-validation.js';
import { afterClick, onJQueryChange } from './page-events.js';
import { watchVisits } from './watch-visits.js';
import { watchWidgetStarts } from './widgets/widget-starts.js';

const EVENTS = 'focusin input change focusout';

/** Scripts fire `change` for a person's choice, and also for a widget's own rewriting. jQuery's events are no DOM events. */
function signalOf(event: Event): Signal {
  const isDomEvent = !('isTrigger' in event);
  return event.isTrusted || (isDomEvent && event.type === 'input') ? 'edit' : 'script';
}

/** Hears what happens to a form's controls, and has each edit taken into the model when its timing says so. */
export class EditListener implements ControlHost {
  /** The controls whose text the model did not take, each with the error. A watcher can follow it. */
  readonly refused = new Map<BoundControl, unknown>();
  /** Set where the browser's restoring is to be told from an edit. */
  isRestoreEvent: ((event: Event) => boolean) | undefined;
  readonly #controls: ControlMap;
  readonly #validation: FormValidation;
  readonly #teardown: Teardown;
  readonly #isInRoot: (node: Node) => boolean;

  constructor(controls: ControlMap, validation: FormValidation, teardown: Teardown) {
    this.#controls = controls;
    this.#validation = validation;
    this.#teardown = teardown;
    this.#isInRoot = member(controls.root, 'contains');
  }

  start(): void {
    const { root, lostOptions } = this.#controls;
    this.#teardown.listen(root, 'afterUpdate', () => lostOptions.noteEdit());
    this.#teardown.listen(root, EVENTS, (event) => {
      const bound = this.#controls.controlAt(event.target as Element);
      // A widget may fire `input` as it is being written. The select that narrows another need not be bound.
      if ((!bound || event.isTrusted) && event.type === 'input') lostOptions.noteEdit();
      if (bound) this.#hear(bound, event);
    });
    onJQueryChange(root, this.#teardown, this.#onEvent);
    watchVisits(this.#controls, this.#teardown, (bound) => this.#take(bound, 'none'));
    watchWidgetStarts(this.#controls, this.#teardown);
  }

  /** Listens to what does not reach the root: a control's widget, and elements that stand outside. */
  add(bound: BoundControl): void {
    bound.reportTo(this);
    for (const element of bound.control.elements)
      if (!this.#isInRoot(element)) bound.teardown.listen(element, EVENTS, this.#onEvent);
  }

  heard(bound: BoundControl, type: string): void {
    this.#handle(bound, type, 'script');
  }

  refusalChanged(bound: BoundControl): void {
    if (bound.isRefused) this.refused.set(bound, bound.state.error);
    else if (this.refused.has(bound)) this.refused.delete(bound);
  }

  released(bound: BoundControl): void {
    if (bound.isRefused) this.refused.delete(bound);
    this.#validation.clearControl(bound);
  }

  /** Takes in every change, whatever its timing, and even if no event told of it. */
  flush(): void {
    for (const bound of this.#controls.all()) {
      this.#take(bound, 'none');
      if (bound.timing.updateModel === 'flush') bound.commit();
    }
  }

  readonly #onEvent = (event: Event): void => {
    const bound = this.#controls.controlAt(event.target as Element);
    if (bound) this.#hear(bound, event);
  };

  #hear(bound: BoundControl, event: Event): void {
    const { type } = event;
    // A widget must be known before the person's first edit, or that would be taken for a part of its starting.
    if (type === 'focusin') bound.findWidget();
    else if (type !== 'focusout' && this.isRestoreEvent?.(event)) this.#take(bound, 'restore');
    else this.#handle(bound, type, signalOf(event));
  }

  #handle(bound: BoundControl, type: string, signal: Signal): void {
    // The binding's own write makes a widget tell of a change.
    if (bound.state.phase === 'copying') return;
    const { updateModel } = bound.timing;
    const isLeft = type === 'focusout';
    if (updateModel === 'flush' || (updateModel === 'change' && type === 'input')) {
      if (!isLeft) bound.state.touched();
      return;
    }
    this.#take(bound, isLeft ? 'none' : signal);
    if (type !== 'input') bound.commit();
    if (isLeft) afterClick(this.#controls.root, this.#validation.deferCheck(bound));
  }

  #take(bound: BoundControl, signal: Signal): void {
    if (bound.takeEdit(signal)) this.#validation.recheck(bound);
  }
}
