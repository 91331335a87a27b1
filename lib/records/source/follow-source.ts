import { create, Teardown } from '../../binding/dom.js';
import { FormBinding, partsOf } from '../../binding/form-binding.js';
import type { BindingOptions } from '../../binding/options.js';
import { newItem } from '../../binding/matching/properties.js';
import { parsePath, readPath, type Path } from '../../model/paths.js';
import { untracked, watch } from '../../model/observe/watch.js';
import type { Query } from '../../store/store.js';
import type { BindingSource } from './binding-source.js';
import type { Guard } from './cursor.js';
import type { RecordBinder } from '../editor/record-binder.js';

/** A tie to a source, which `dispose` ends. */
export interface Following {
  dispose(): void;
}

function guard<T extends object>(source: BindingSource<T>, teardown: Teardown, mayLeave: Guard): void {
  source.guards.add(mayLeave);
  teardown.add(() => source.guards.delete(mayLeave));
}

/** Shows a source's current record in a form. Text that does not convert holds the position until it is mended. */
export function followWithForm<T extends object>(
  source: BindingSource<T>,
  root: HTMLElement,
  options?: BindingOptions<T>,
): Following & { binding: FormBinding<T> } {
  const teardown = new Teardown();
  const blank = () => newItem({ name: '', rules: [], model: source.model }) as T;
  const binding = new FormBinding(root, source.current ?? blank(), { lookup: source.lookup, ...options });
  const [wiring, checks] = partsOf(binding);
  teardown.add(() => binding.dispose());
  teardown.attribute(root, 'inert', null);
  teardown.add(
    watch(() => {
      const { current } = source;
      // With no record, typing would go nowhere.
      root.toggleAttribute('inert', !current);
      untracked(() => binding.model !== current && (binding.model = current ?? blank()));
    }),
  );
  guard(source, teardown, () => {
    binding.flush();
    const failed = wiring.editors().filter(({ failure }) => failure);
    for (const link of failed) checks.visit(link)();
    failed[0]?.control.element.focus();
    return !failed.length;
  });
  return { binding, dispose: () => teardown.run() };
}

/** Lists a source's records in a select, whose choice is the position. */
export function followWithSelect<T extends object>(
  source: BindingSource<T>,
  select: HTMLSelectElement,
  text?: Path<T> | ((record: T) => string),
): Following {
  const teardown = new Teardown();
  const textOf = (record: T) =>
    typeof text === 'function'
      ? text(record)
      : readPath(
          record,
          text ? parsePath(text) : [source.model.fields.find(({ type }) => type === 'string')?.name ?? ''],
        );
  const show = () => void (select.selectedIndex = source.position);
  teardown.add(
    watch(() => {
      const options = Array.from({ length: source.count }, (_, index) => {
        const record = source.at(index);
        return create(select, 'option', { value: `${index}` }, record ? `${textOf(record) ?? ''}` : '…');
      });
      select.replaceChildren(...options);
      untracked(show);
    }),
  );
  teardown.add(watch(show));
  teardown.listen(select, 'change', () => void source.moveTo(select.selectedIndex).then(show));
  return { dispose: () => teardown.run() };
}

/** Edits a source's current record with a record editor, which then has its say before the position moves. */
export function followWithBinder<T extends object>(
  source: BindingSource<T>,
  binder: RecordBinder<T>,
): Following {
  const teardown = new Teardown();
  let isDeleting = false;
  const on = (name: string, listener: () => unknown) =>
    teardown.listen(
      binder.root,
      `formbinding:${name}`,
      (event: CustomEvent<{ binder: unknown }>) => void (event.detail.binder === binder && listener()),
    );
  const saved = () => {
    // A first record that was typed into an empty list joins it here.
    if (source.current !== binder.record) source.add(binder.record);
    const wasNew = source.isNew(binder.record);
    source.accept(binder.record);
    if (wasNew) void source.refresh();
  };
  teardown.add(
    watch(() => {
      const { current } = source;
      untracked(
        () => current && current !== binder.record && void binder.open(current, source.isNew(current)),
      );
    }),
  );
  guard(source, teardown, async (isSaving) => {
    const { current } = source;
    binder.binding.flush();
    if (isSaving) return !binder.isDirty || binder.save();
    if (!(await binder.leave())) return false;
    // A new record that nobody typed into is not kept.
    if (current && source.isNew(current) && !source.isChanged(current)) source.remove(current);
    return true;
  });
  on('saved', saved);
  on('new', () =>
    isDeleting ? (isDeleting = false) : source.current !== binder.record && source.add(binder.record),
  );
  on('deleted', () => {
    isDeleting = true;
    source.remove(binder.record);
    source.accept(binder.record);
    void source.refresh();
  });
  on('loaded', () => {
    const where = Object.fromEntries(
      source.model.keys.map(({ name }) => [name, readPath(binder.record, [name])]),
    );
    return source.current !== binder.record && source.find({ where } as Query<T>);
  });
  return { dispose: () => teardown.run() };
}
