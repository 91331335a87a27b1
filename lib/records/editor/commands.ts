import type { Input } from '../../binding/controls/control.js';
import type { Store } from '../../store/store.js';
import { DEFAULT_KEYS, type Keys } from './keys.js';
import type { OpenRecord } from './open-record.js';
import { maySave } from './permission-lock.js';

/** What a button can do. */
export type Action = 'new' | 'save' | 'delete' | 'undo';

/** What keys and buttons drive. */
export interface Commands {
  keys: Keys;
  /** Runs an action. From a key, `target` is the focused element. Returns false if there was nothing to do. */
  run(action: keyof Keys, target?: Input): boolean;
  applies(action: Action): boolean;
  /** Whether the store would let this user do it. */
  isAllowed(action: Action): boolean;
}

/** What the commands need of a record editor. */
interface Editor<T extends object> {
  store: Store<T>;
  addNew(): Promise<boolean>;
  save(): Promise<boolean>;
  delete(): Promise<boolean>;
}

/** The commands of an editor. `revert` puts back the saved record, whether or not it has edits. */
export function commandsFor<T extends object>(
  editor: Editor<T>,
  open: OpenRecord<T>,
  keys: Partial<Keys> | undefined,
  revert: () => void,
): Commands {
  const addNew = async () => {
    if (await editor.addNew()) open.controls.editors()[0]?.focus();
  };
  /** Esc puts back the focused field, or else the record. With nothing to undo, it is left to the page. */
  const undo = (target: Input | undefined) => {
    const hasEdits = open.hasEdits();
    if (target && open.fillField(target, 'saved')) return true;
    if (target && !hasEdits) return false;
    revert();
    return true;
  };
  const isAllowed = (action: Action) => {
    if (action === 'save') return maySave(open, editor.store);
    const { record, saved } = open.session;
    // It is read so that a watcher asks again after a save.
    void saved;
    return action === 'undo' || (editor.store.allows?.(action === 'new' ? 'create' : action, record) ?? true);
  };
  return {
    isAllowed,
    keys: { ...DEFAULT_KEYS, ...keys },
    run(action, target) {
      if (action === 'undo') return undo(target);
      if (action === 'ditto') {
        open.binding.flush();
        return !!target && open.fillField(target, 'previous');
      }
      // Edits that cannot be saved are still sent, so that the person is told why.
      if (!isAllowed(action) && !(action === 'save' && open.hasEdits())) return true;
      void (action === 'new' ? addNew() : editor[action]());
      return true;
    },
    applies(action) {
      const { isNew } = open.session;
      const { isDirty } = open.edits;
      return (
        isAllowed(action) && { new: true, save: isDirty || isNew, undo: isDirty, delete: !isNew }[action]
      );
    },
  };
}
