import { Teardown } from '../../../binding/dom.js';
import { untracked, watch } from '../../../model/observe/watch.js';
import { readPath } from '../../../model/paths.js';
import type { Query } from '../../../store/store.js';
import type { RecordBinder } from '../../editor/record-binder.js';
import { addGuard, type FollowedSource, type Following } from './following.js';

/** Has a source take in what an editor saves, adds, deletes and loads. */
function followEditor<T extends object>(
  source: FollowedSource<T>,
  binder: RecordBinder<T>,
  teardown: Teardown,
): void {
  const on = (name: string, listener: (record: T) => void) =>
    teardown.listen(binder.root, `formbinding:${name}`, (event: CustomEvent<{ binder: unknown }>) => {
      if (event.detail.binder === binder) listener(binder.record);
    });
  // After a delete, the editor opens a new record that nobody asked to add.
  let hasJustDeleted = false;

  on('saved', (record) => {
    // A first record that was typed into an empty list joins it here.
    if (source.current !== record) source.add(record);
    const wasNew = source.isNew(record);
    source.accept(record);
    if (wasNew) void source.refresh();
  });
  on('new', (record) => {
    if (hasJustDeleted) hasJustDeleted = false;
    else if (source.current !== record) source.add(record);
  });
  on('deleted', (record) => {
    hasJustDeleted = true;
    source.remove(record);
    source.accept(record);
    void source.refresh();
  });
  on('loaded', (record) => {
    if (source.current === record) return;
    const where = Object.fromEntries(source.model.keys.map(({ name }) => [name, readPath(record, [name])]));
    void source.find({ where } as Query<T>);
  });
}

/** Edits a source's current record with a record editor, which then has its say before the position moves. */
export function followWithEditor<T extends object>(
  source: FollowedSource<T>,
  binder: RecordBinder<T>,
): Following {
  const teardown = new Teardown();
  teardown.add(
    watch(() => {
      const { current } = source;
      untracked(() => {
        if (current && current !== binder.record) void binder.open(current, source.isNew(current));
      });
    }),
  );
  addGuard(source, teardown, async (isSaving) => {
    const { current } = source;
    binder.binding.flush();
    if (isSaving) return !binder.isDirty || binder.save();
    if (!(await binder.leave())) return false;
    // A new record that nobody typed into is not kept.
    if (current && source.isNew(current) && !source.isChanged(current)) source.remove(current);
    return true;
  });
  followEditor(source, binder, teardown);
  return { dispose: () => teardown.run() };
}
