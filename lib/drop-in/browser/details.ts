import { Teardown } from '../../binding/dom.js';
import { describe } from '../../model/describe.js';
import { toJsonValue } from '../../model/json-values.js';
import { labelOf } from '../../model/labels.js';
import { read } from '../../model/observe.js';
import { flatFields } from '../../model/shape.js';
import { untracked, watch } from '../../model/watch.js';
import { BindingSource } from '../../records/binding-source.js';
import type { CatalogEntry } from '../../store/catalog.js';
import { loadModel } from '../../store/description.js';
import { HttpStore } from '../../store/http-store.js';
import { same } from '../../store/snapshot.js';
import type { Query } from '../../store/store.js';
import { Grid } from '../../ui/grid/grid.js';
import { h, toElement } from '../../ui/markup.js';

type Row = Record<string, unknown>;

export const urlOf = (table: string) => `/api/${encodeURIComponent(table)}`;

/** A grid of the rows of another table that refer to the master's current record. They are saved row by row. */
export async function detailSection(
  master: BindingSource,
  child: CatalogEntry,
  foreignKey: string[],
): Promise<HTMLElement> {
  const Model = await loadModel(urlOf(child.table));
  const model = describe(Model);
  const store = new HttpStore(Model, urlOf(child.table));
  const label = `${child.label} (by ${model.fields
    .filter(({ name }) => foreignKey.includes(name))
    .map(labelOf)
    .join(', ')
    .toLowerCase()})`;
  const host = toElement(document, h('div', { class: 'detail' }));
  const section = toElement(document, h('section', {}, h('h2', {}, label), host));
  const others = flatFields(model).flatMap(([path]) => (foreignKey.includes(path) ? [] : [path]));
  const shown = new Teardown();
  let grid: Grid | undefined;
  let shownFor: unknown;

  master.guards.add(() => !grid || grid.save());
  watch(() => {
    const { current } = master;
    const key = master.model.keys.map(({ name }) => read(current, name));
    section.hidden = !current || master.isNew(current);
    const wanted = section.hidden ? undefined : key.map(toJsonValue);
    // The grid stays while the master is edited, saved or fetched again, and so does what is being typed in it.
    if (same(wanted, shownFor)) return;
    shownFor = wanted;
    untracked(() => {
      shown.run();
      grid = undefined;
      if (section.hidden) return;
      const link = Object.fromEntries(foreignKey.map((name, at) => [name, key[at]]));
      const source = new BindingSource<Row>(store, { where: link as Query<Row>['where'] });
      const made = (grid = new Grid(host, source, {
        label,
        columns: others.length ? others : undefined,
        save: 'row',
        search: false,
        readOnly: child.isReadOnly,
      }));
      shown.add(() => source.dispose());
      shown.add(() => made.dispose());
    });
  });
  return section;
}
