import { widgetKinds } from '../controls/kinds.js';
import type { Teardown } from '../dom.js';
import type { ControlMap } from '../matching/control-map.js';
import { windowOf } from './page-globals.js';
import { STARTED_EVENT } from './private-instances.js';

/** Widgets that draw nothing beside their control still mark it, or hide it. */
const MARKS = ['class', 'style', 'hidden', 'inputmode'];

/** Notices the widgets that start after the binding and add no element to the form. The page observer sees the rest. */
export function watchWidgetStarts(controls: ControlMap, teardown: Teardown): void {
  const { root } = controls;
  const lookAt = (target: unknown) => controls.controlAt(target as Element)?.findWidget();
  const observer = new (windowOf(root).MutationObserver)((records) => {
    for (const target of new Set(records.map((record) => record.target as Element)))
      if (target.matches('input,select,textarea')) lookAt(target);
  });
  observer.observe(root, { subtree: true, attributeFilter: MARKS });
  teardown.add(() => observer.disconnect());

  const types = [STARTED_EVENT, ...widgetKinds.flatMap((kind) => kind.startEvent ?? [])].join(' ');
  teardown.listen(root, types, ({ target }) => queueMicrotask(() => lookAt(target)));
}
