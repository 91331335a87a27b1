import { jQueryOf, onJQuery, pluginsOf } from '../page-globals.js';
import { listKind } from './list-kind.js';

interface Chosen {
  container: [HTMLElement];
  search_field: [HTMLElement];
}

export const chosen = listKind<Chosen>({
  drawn: '.chosen-container',
  find: (element) => pluginsOf(element).chosen as Chosen,
  show: (_, element) => void jQueryOf(element).trigger('chosen:updated'),
  listen: (_, { edited }, element) => onJQuery(element, 'change', edited),
  container: (list) => list.container[0],
  focus: (list) => list.search_field[0].focus(),
});
