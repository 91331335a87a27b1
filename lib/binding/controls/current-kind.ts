import type { ControlContext, ControlKind, WidgetSignals } from './control-kind.js';
import { kindOf, nativeKindOf, widgetKindOf } from './kinds.js';

/** Is asked for signals only once there is a widget to give them. */
export interface WidgetListener {
  signals(): WidgetSignals;
}

/** The kind that serves one control now. It changes as widgets start and are destroyed. */
export class CurrentKind {
  kind: ControlKind;
  #isWidget: boolean;
  readonly #context: ControlContext;
  #listener: WidgetListener | undefined;
  #stopListening: (() => void) | undefined;

  constructor(context: ControlContext) {
    const widget = widgetKindOf(context);
    this.#context = context;
    this.kind = widget ?? nativeKindOf(context);
    this.#isWidget = !!widget;
    context.control.hasWidget = !!widget?.visibleElement;
  }

  get isReady(): boolean {
    return this.kind.isReady?.(this.#context) ?? true;
  }

  /** Returns whether the kind is another now. An element that is a control only as a widget stays with its kind. */
  update(): boolean {
    const { control } = this.#context;
    const widget = widgetKindOf(this.#context);
    const isGone = !widget && this.#isWidget && control.type !== 'widget';
    if (!isGone && (!widget || widget === this.kind)) return false;
    this.kind = kindOf(this.#context);
    this.#isWidget = !!widget;
    control.hasWidget = !!widget?.visibleElement;
    this.listen(this.#listener);
    return true;
  }

  /** Passes on what this kind's widget says, and that of each later one. With no listener, it stops. */
  listen(listener: WidgetListener | undefined): void {
    this.#listener = listener;
    this.#stopListening?.();
    this.#stopListening = listener && this.kind.listen?.(this.#context, listener.signals());
  }
}
