import type { Input } from '../../binding/controls/control.js';
import { DEFAULT_KEYS, type Keys } from './keys.js';
import type { OpenRecord } from './open-record.js';

/** What a button can do. */
export type Action = 'new' | 'save' | 'delete' | 'undo';

/** What keys and buttons drive. */
export interface Commands {
  keys: Keys;
  /** Runs an action. From a key, `target` is the focused element. Returns false if there was nothing to do. */
  run(action: keyof Keys, target?: Input): boolean;
  applies(action: Action): boolean;
}

/** What the commands need of a record editor. */
interface Editor {
  addNew(): Promise<boolean>;
  save(): Promise<boolean>;
  delete(): Promise<boolean>;
}

/** The commands of an editor. `revert` puts back the saved record, whether or not it has edits. */
export function commandsFor<T extends object>(
  editor: Editor,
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
  return {
    keys: { ...DEFAULT_KEYS, ...keys },
    run(action, target) {
      if (action === 'undo') return undo(target);
      if (action === 'ditto') {
        open.binding.flush();
        return !!target && open.fillField(target, 'previous');
      }
      void (action === 'new' ? addNew() : editor[action]());
      return true;
    },
    applies(action) {
      const { isNew } = open.session;
      const { isDirty } = open.edits;
      return { new: true, save: isDirty || isNew, undo: isDirty, delete: !isNew }[action];
    },
  };
}
