import type { Key } from '../../store/store.js';
import type { OpenRecord } from '../editor/open-record.js';
import type { RecordBinder } from '../editor/record-binder.js';
import { core } from './core.js';
import { LivePage } from './live-page.js';

/** Keeps the record of an editor up to what is stored. Returns what ends that. */
export function followEditor<T extends object>(
  binder: RecordBinder<T>,
  open: OpenRecord<T>,
  since: number,
): () => void {
  const teardown = new core.Teardown();
  // The dialog about a conflict has its own copy of what is stored.
  const isSaving = () => binder.status === 'saving';
  const read = async (page: LivePage) => {
    if (isSaving()) return false;
    const { model, record, isNew } = open.session;
    const { baseline } = core.trackingOf(record);
    if (isNew || !baseline || !model.keys.length) return true;
    const stored = await binder.store.get(core.storedKey(model, record) as Key);
    if (record !== binder.record) return true;
    const theirs = stored && core.trackingOf(stored).baseline;
    if (stored && !theirs) return true;
    return !isSaving() && page.takeIn([{ model, record, baseline, theirs }]);
  };
  const has = (record: object) => record === binder.record;
  let changedAt = -Infinity;
  const isStale = () => changedAt >= (core.trackingOf(binder.record).askedAt ?? -Infinity);
  const isStaleAfter = (at: number) => {
    changedAt = Math.max(changedAt, at);
    return isStale();
  };
  const { pacer } = LivePage.join(binder.store, { since, read, has, isStaleAfter }, teardown);

  // A notice may have come while the record was on its way, or while it lay in a list that is not live.
  teardown.add(
    core.watch(() => {
      if (!open.session.isNew && isStale()) pacer.askAside();
    }),
  );
  teardown.listen(binder.root, 'formbinding:error', () => pacer.askAside());
  return () => teardown.run();
}
