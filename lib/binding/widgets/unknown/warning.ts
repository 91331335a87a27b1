import type { Control } from '../../controls/control.js';

const warned = new WeakSet<Element>();

/** What a programmer is told of a control that has a widget with no kind. */
export function unknownWidgetWarning(path: string, element: Element): string {
  const attribute = element.id ? 'id' : 'name';
  const tag = `<${element.localName} ${attribute}="${element.getAttribute(attribute) ?? ''}">`;
  return `${tag} has a widget that FormBinding does not know, so it may not show ${path} as it is. Use registerAdapter to keep it in step.`;
}

/** Warns in the console, once for each element. */
export function warnOfUnknownWidget({
  path,
  control: { element },
}: {
  path: string;
  control: Control;
}): void {
  if (warned.has(element)) return;
  warned.add(element);
  console.warn(unknownWidgetWarning(path, element));
}
