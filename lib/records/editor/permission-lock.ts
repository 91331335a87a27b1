import type { BoundControl } from '../../binding/controls/bound-control.js';
import { all, pageOf, Teardown } from '../../binding/dom.js';
import { listOfRowButton } from '../../binding/rows/row-buttons.js';
import type { Model } from '../../model/field.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { joinPath } from '../../model/paths.js';
import type { Store } from '../../store/store.js';
import type { OpenRecord } from './open-record.js';

/** `readonly` means nothing on these. */
const ONLY_DISABLED = 'select,[type=checkbox],[type=radio],[type=file],[type=range],[type=color]';

function lockControl({ control, visibleElement }: BoundControl, locks: Teardown): void {
  for (const element of control.elements)
    locks.attribute(element, element.matches(ONLY_DISABLED) ? 'disabled' : 'readonly', '');
  const drawn = visibleElement ?? control.element;
  // What the library draws stays readable. Another's widget heeds neither attribute.
  if (drawn.matches('[class*=formbinding-]')) {
    for (const part of all(drawn, 'input,button')) locks.attribute(part, 'disabled', '');
  } else if (!drawn.matches('input,select,textarea')) {
    locks.attribute(drawn, 'inert', '');
  }
}

/** The paths of a model's fields at any depth, without indexes. */
function pathsOf(model: Model, parent = '', above: Model[] = []): string[] {
  return model.fields.flatMap(({ name, model: inner, readOnly, computed, key }) => {
    if (readOnly || computed || key) return [];
    const path = joinPath(parent, name);
    return inner && !above.includes(inner) ? pathsOf(inner, path, [...above, inner]) : path;
  });
}

/** Whether the record on a form may be saved, or its field at a path. A watcher can follow it. */
export function maySave<T extends object>(
  { session }: OpenRecord<T>,
  store: Store<T>,
  path?: string,
): boolean {
  // A save may take the record out of the user's reach.
  void session.saved;
  return store.allows?.(session.isNew ? 'create' : 'update', session.record, path) ?? true;
}

/** Keeps a form's controls and row buttons read-only where the store would refuse the edit. Returns what stops that. */
export function lockWhatIsRefused<T extends object>(open: OpenRecord<T>, store: Store<T>): () => void {
  const { root, controls } = open;
  const paths = pathsOf(open.session.model);
  const locks = new Teardown();
  const lock = () => {
    locks.run();
    for (const bound of controls.editors()) if (!maySave(open, store, bound.path)) lockControl(bound, locks);
    for (const button of all<HTMLElement>(root, 'button,a,[type=button],[type=submit]')) {
      const path = listOfRowButton(button, controls);
      if (path !== undefined && !maySave(open, store, path))
        locks.attribute(button, button.matches('a') ? 'inert' : 'disabled', '');
    }
  };
  const view = pageOf(root).defaultView;
  // Rows and widgets come later.
  const observer = view && new view.MutationObserver(lock);
  const release = () => {
    observer?.disconnect();
    locks.run();
  };
  const stop = watch(() => {
    release();
    if (maySave(open, store) && paths.every((path) => maySave(open, store, path))) return;
    untracked(lock);
    observer?.observe(root, { childList: true, subtree: true });
  });
  return () => {
    stop();
    release();
  };
}
