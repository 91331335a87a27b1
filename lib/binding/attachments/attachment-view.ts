import type { FileLinks } from '../../model/values/attachments.js';
import type { BoundControl } from '../controls/bound-control.js';
import { core, type Core } from './core.js';
import { FileItem, type Held } from './file-item.js';

/** What a property holds. A column from before it was an attachment may hold anything, which shows as its text. */
function itemsOf(value: unknown): Held[] {
  return [value ?? []].flat().filter(Boolean) as Held[];
}

/** Shows the files of a bound input after it, for as long as it is bound. */
export function showAttachments(bound: BoundControl, links: FileLinks | undefined, lent: Core): void {
  Object.assign(core, lent);
  const { field, teardown } = bound;
  const input = bound.control.element;
  const list = core.create(input, 'span', { className: 'formbinding-files', role: 'list' });
  let shown: FileItem[] = [];

  const remove = (held: Held) => {
    const rest = itemsOf(bound.value).filter((item) => item !== held);
    core.write(bound.owner!, bound.property.field.name, field.list ? rest : null);
    bound.show();
    input.focus();
    core.emit(input, 'afterUpdate', { path: bound.path, value: bound.value });
  };

  const followInput = () => {
    for (const item of shown) item.allowRemoving(!input.matches(':disabled,[readonly]'));
  };

  const render = (items: Held[]) => {
    const before = new Set(shown);
    shown = items.map((held, index) => {
      const kept = [...before].find((item) => item.held === held);
      const path = () => (field.list ? `${bound.path}[${index}]` : bound.path);
      before.delete(kept!);
      return kept ?? new FileItem(held, { input, links, path, remove });
    });
    for (const item of before) item.dispose();
    for (const [at, { element }] of shown.entries())
      if (list.children[at] !== element) list.insertBefore(element, list.children[at] ?? null);
    list.style.display = shown.length ? 'grid' : 'none';
    followInput();
  };

  Object.assign(list.style, { gap: '.25em', margin: '.25em 0' });
  // Within a label, a click on a name would open the dialog.
  (input.closest('label') ?? input).after(list);
  const stop = core.watch(() => {
    core.read(bound, 'owner');
    const items = itemsOf(bound.value);
    core.untracked(() => render(items));
  });
  // The dialog replaces all that the input held, and cancelling it or a reset empties the input.
  const refill = () => {
    if (bound.timing.updateModel !== 'flush') setTimeout(() => list.parentNode && bound.show());
  };
  teardown.listenAfter(input, 'change', refill);
  if (input.form) teardown.listenAfter(input.form, 'reset', refill);
  const observer = new (input.ownerDocument.defaultView ?? globalThis).MutationObserver(followInput);
  observer.observe(input, { attributes: true, attributeFilter: ['disabled', 'readonly'] });
  teardown.add(() => {
    stop();
    observer.disconnect();
    render([]);
    list.remove();
  });
}
