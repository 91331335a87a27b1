import { create, Teardown } from '../../../binding/dom.js';
import { untracked, watch } from '../../../model/observe/watch.js';
import { parsePath, readPath } from '../../../model/paths.js';
import type { FollowedSource, Following } from './following.js';

/** Lists a source's records in a select, whose choice is the position. The default text is the first string field. */
export function followWithSelect<T extends object>(
  source: FollowedSource<T>,
  select: HTMLSelectElement,
  text?: string | ((record: T) => string),
): Following {
  const teardown = new Teardown();
  const textOf = (record: T) => {
    if (typeof text === 'function') return text(record);
    if (text) return readPath(record, parsePath(text));
    return readPath(record, [source.model.fields.find(({ type }) => type === 'string')?.name ?? '']);
  };
  const optionAt = (index: number) => {
    const record = source.at(index);
    return create(select, 'option', { value: `${index}` }, record ? `${textOf(record) ?? ''}` : '…');
  };
  const showPosition = () => {
    select.selectedIndex = source.position;
  };
  teardown.add(
    watch(() => {
      select.replaceChildren(...Array.from({ length: source.count }, (_, index) => optionAt(index)));
      untracked(showPosition);
    }),
  );
  teardown.add(watch(showPosition));
  // The move may be refused, and then the select goes back.
  teardown.listen(select, 'change', () => void source.moveTo(select.selectedIndex).then(showPosition));
  return { dispose: () => teardown.run() };
}
