import { jQueryOf, onJQuery, pluginsOf } from '../page-globals.js';
import { listKind } from './list-kind.js';

interface Select2 {
  $container: [HTMLElement];
  options: { get(name: string): unknown };
}

export const select2 = listKind<Select2>({
  drawn: '.select2-container',
  find(element) {
    const list = pluginsOf(element).select2 as Select2 | undefined;
    // Version 3 is another widget under the same name.
    return list?.$container && list;
  },
  isOpenEnded: ({ options }) => !!(options.get('ajax') || options.get('tags')),
  // The namespace keeps the event from the page's own listeners.
  show: (_, element) => void jQueryOf(element).trigger('change.select2'),
  listen: (_, { edited }, element) => onJQuery(element, 'change', edited),
  container: (list) => list.$container[0],
  focus({ $container: [container] }) {
    const search = container.querySelector<HTMLElement>('.select2-search__field');
    (search ?? container.querySelector<HTMLElement>('.select2-selection'))?.focus();
  },
});
