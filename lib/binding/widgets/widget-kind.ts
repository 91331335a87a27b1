import type { ControlKind, WidgetSignals } from '../controls/control-kind.js';
import type { Input } from '../controls/control.js';

/** What every widget's file says of it. `T` is the widget's own instance. */
export interface Widget<T> extends Pick<ControlKind, 'selector' | 'drawn' | 'wrapped'> {
  /** The instance on a control's element, once the widget has started. */
  find(element: Input): T | null | undefined | false;
  isReady?(widget: T): boolean;
  /** Returns what stops the listening. */
  listen?(widget: T, signals: WidgetSignals, element: Input): () => void;
  /** What a person sees in the control's place. */
  container?(widget: T, element: Input): HTMLElement;
  focus?(widget: T, element: Input): void;
}

/** The instance on the element of a control that the widget serves. */
export function instanceOf<T>(widget: Widget<T>, element: Input): T {
  return widget.find(element) as T;
}

/** The members of a kind that have nothing to do with values. */
export function outlineOf<T>(widget: Widget<T>): Omit<ControlKind, 'held' | 'read' | 'write'> {
  const { selector, drawn, wrapped, isReady, listen, container, focus } = widget;
  return {
    selector,
    drawn,
    wrapped,
    spellsItself: true,
    serves: ({ control }) => !!widget.find(control.element),
    isReady: isReady && (({ control }) => isReady(instanceOf(widget, control.element))),
    listen: ({ control: { element } }, signals) => listen?.(instanceOf(widget, element), signals, element),
    visibleElement({ control: { element } }) {
      const instance = widget.find(element);
      return instance ? container?.(instance, element) : undefined;
    },
    focus({ control: { element } }) {
      const instance = widget.find(element);
      if (instance && focus) focus(instance, element);
      else element.focus();
    },
  };
}

/** What has `on` and `off`, as most widgets do. */
export interface Emitter {
  on(type: string, listener: (event: never) => void): unknown;
  off(type: string, listener: (event: never) => void): unknown;
}

/** Listens to an emitter's events, by their types. Returns what stops that. */
export function onEach(emitter: Emitter, listeners: Record<string, (event: never) => void>): () => void {
  const entries = Object.entries(listeners);
  for (const [type, listener] of entries) emitter.on(type, listener);
  return () => {
    for (const [type, listener] of entries) emitter.off(type, listener);
  };
}

/** As `onEach`, for an element's events. */
export function onEvents(target: EventTarget, listeners: Record<string, (event: never) => void>): () => void {
  const emitter: Emitter = {
    on: (type, listener) => target.addEventListener(type, listener as EventListener, true),
    off: (type, listener) => target.removeEventListener(type, listener as EventListener, true),
  };
  return onEach(emitter, listeners);
}
