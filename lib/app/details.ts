import { describe } from '../model/declare/describe.js';
import { toJsonValue } from '../model/values/json-values.js';
import { labelOf } from '../model/convention/labels.js';
import { read } from '../model/observe/observe.js';
import { flatFields } from '../model/declare/shape.js';
import { untracked, watch } from '../model/observe/watch.js';
import { BindingSource } from '../records/source/binding-source.js';
import { say } from '../validation/messages.js';
import type { CatalogEntry } from './catalog.js';
import { loadModel } from '../store/http/description.js';
import { HttpStore } from '../store/http/http-store.js';
import type { Query } from '../store/store.js';
import { Grid } from '../ui/grid/grid.js';
import { h, toElement } from '../ui/markup.js';

type Row = Record<string, unknown>;

interface Pane {
  host: HTMLElement;
  grid: Grid;
}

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
  const linkFields = model.fields.filter(({ name }) => foreignKey.includes(name));
  const label = say('detailsBy', '{0} (by {1})', [
    child.label,
    linkFields.map(labelOf).join(', ').toLowerCase(),
  ]);
  const section = toElement(document, h('section', {}, h('h2', {}, label)));
  const others = flatFields(model).flatMap(({ path }) => (foreignKey.includes(path) ? [] : [path]));
  /** By the master's key. A search may move the master without asking, so a grid with unsaved rows is kept, hidden. */
  const panes = new Map<string, Pane>();
  let shown: string | undefined;

  const paneFor = (key: unknown[]): Pane => {
    const host = section.appendChild(toElement(document, h('div', { class: 'detail' })));
    const where = Object.fromEntries(foreignKey.map((name, at) => [name, key[at]]));
    const grid = new Grid(host, new BindingSource<Row>(store, { where: where as Query<Row>['where'] }), {
      label,
      columns: others.length ? others : undefined,
      save: 'row',
      search: false,
      readOnly: child.isReadOnly,
    });
    return { host, grid };
  };

  master.guards.add(() => (shown ? panes.get(shown)!.grid.save() : true));
  watch(() => {
    const { current } = master;
    const key = master.model.keys.map(({ name }) => read(current, name));
    section.hidden = !current || master.isNew(current);
    const wanted = section.hidden ? undefined : JSON.stringify(key.map(toJsonValue));
    // The grid stays while the master is edited, saved or fetched again, and so does what is being typed in it.
    if (wanted === shown) return;
    shown = wanted;
    untracked(() => {
      for (const [id, { host, grid }] of panes) {
        host.hidden = id !== wanted;
        if (id === wanted || grid.source.isDirty) continue;
        grid.dispose();
        grid.source.dispose();
        host.remove();
        panes.delete(id);
      }
      if (wanted && !panes.has(wanted)) panes.set(wanted, paneFor(key));
    });
  });
  return section;
}
