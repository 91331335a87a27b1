import { rejectRestoredValues } from '../../../binding/browser-restore.js';
import { member, pageOf, Teardown } from '../../../binding/dom.js';
import { FormBinding } from '../../../binding/form-binding.js';
import { internalsOf } from '../../../binding/internals.js';
import { newRecord } from '../../../binding/matching/container.js';
import type { BindingOptions } from '../../../binding/options.js';
import { untracked, watch } from '../../../model/observe/watch.js';
import { noteOpenForm } from '../../editor/open-forms.js';
import { fileLinksOf } from '../../../store/files/file-links.js';
import { addGuard, type FollowedSource, type Following } from './following.js';

/** Shows a source's current record in a form. Text that does not convert holds the position until it is mended. */
export function followWithForm<T extends object>(
  source: FollowedSource<T>,
  root: HTMLElement,
  options?: BindingOptions<T>,
): Following & { binding: FormBinding<T> } {
  const teardown = new Teardown();
  const blank = () => newRecord(source.model) as T;
  const files = source.store && fileLinksOf(source.store, source.model, () => binding.model);
  const binding: FormBinding<T> = new FormBinding(root, source.current ?? blank(), {
    lookup: source.lookup,
    files,
    ...options,
  });
  const { controls, validation } = internalsOf(binding);
  rejectRestoredValues(binding, pageOf(root), teardown);
  teardown.add(() => binding.dispose());
  noteOpenForm(binding, teardown);
  teardown.attribute(root, 'inert', null);
  teardown.add(
    watch(() => {
      const { current } = source;
      // With no record, typing would go nowhere.
      member(root, 'toggleAttribute')('inert', !current);
      untracked(() => {
        if (binding.model !== current) binding.model = current ?? blank();
      });
    }),
  );
  addGuard(source, teardown, () => {
    binding.flush();
    const refused = controls.editors().filter(({ isRefused }) => isRefused);
    validation.check(refused);
    refused[0]?.focus();
    return !refused.length;
  });
  return { binding, dispose: () => teardown.run() };
}
