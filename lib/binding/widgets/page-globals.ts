// The library imports no widget. It finds each through what the widget puts on its element or on the window.

/** The few members of a jQuery object that are used, and any plug-in's method. */
export type JQueryObject = Record<'on' | 'off' | 'trigger', (...parts: unknown[]) => unknown> &
  Record<string, ((...parts: unknown[]) => unknown) | undefined>;

interface JQuery {
  (element: Element): JQueryObject;
  hasData?(element: Element): boolean;
  data(element: Element): Record<string, unknown>;
}

const NO_DATA = {};

/** A global of the window that an element is in. */
export function globalOf<T>(element: Element, name: string): T | undefined {
  const page = element.ownerDocument.defaultView as unknown as Record<string, T> | null;
  // Reading one that is missing would have the browser look for an element of that name, which is slow.
  return page && Object.hasOwn(page, name) ? page[name] : undefined;
}

/** What a widget has put on an element. */
export function propertyOf<T>(element: Element | null, name: string): T | undefined {
  return (element as unknown as Record<string, T> | null)?.[name];
}

export function jQueryOf(element: Element): JQueryObject {
  return globalOf<JQuery>(element, 'jQuery')!(element);
}

/** What jQuery's plug-ins keep for an element, by their names. */
export function pluginsOf(element: Element): Record<string, unknown> {
  const jQuery = globalOf<JQuery>(element, 'jQuery');
  return jQuery?.hasData?.(element) ? jQuery.data(element) : NO_DATA;
}

/** Calls a plug-in's method, as `$(element).plugin('method', …)` does. */
export function callPlugin<T>(element: Element, plugin: string, ...parts: unknown[]): T {
  return jQueryOf(element)[plugin]!(...parts) as T;
}

/** Listens to events that only jQuery passes on. Returns what stops that. */
export function onJQuery(element: Element, types: string, listener: () => void): () => void {
  const wrapped = jQueryOf(element);
  wrapped.on(types, listener);
  return () => wrapped.off(types, listener);
}

export function windowOf(element: Element): Window & typeof globalThis {
  return element.ownerDocument.defaultView ?? (globalThis as Window & typeof globalThis);
}
