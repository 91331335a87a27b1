import { humanize } from '../../model/convention/labels.js';
import { watch } from '../../model/observe/watch.js';
import { Teardown } from '../../binding/dom.js';
import { BindingSource } from '../../records/source/binding-source.js';
import { HttpStore } from '../../store/http/http-store.js';
import type { Where } from '../../store/store.js';
import { trackingOf } from '../../store/tracking.js';
import { Grid, Tabs } from '../../ui/index.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { ChildTable } from '../catalog.js';
import { datasheetOptions } from '../datasheet.js';
import { element } from '../elements.js';
import { hrefOf } from '../place.js';
import { gatheringFetch } from '../requests.js';
import { apiUrlOf, keyOf, type OpenTable, type Row, type Tables } from '../tables.js';

/** The rows of another table that refer to one record. */
export interface Detail {
  child: ChildTable;
  label: string;
  where: Where<Row>;
  count(): Promise<number>;
}

export function detailsOf(
  tables: Tables,
  { table, children, model, Model }: OpenTable,
  record: Row,
): Detail[] {
  const key = model.keys.map(({ name }) => trackingOf(record).baseline![name]);
  return children.map((child) => {
    const where = Object.fromEntries(child.foreignKey.map((name, at) => [name, key[at]])) as Where<Row>;
    const isAmbiguous =
      child.table === table || children.some((other) => other !== child && other.table === child.table);
    const role = child.foreignKey.map((name) => humanize(name.replace(/Id$/, '')).toLowerCase()).join(', ');
    const label = tables.labelOf(child.table) + (isAmbiguous ? ` (${role})` : '');
    // Counting takes no class, so a table need not be described until its tab is opened.
    const counter = new HttpStore(Model, apiUrlOf(child.table), { fetch: gatheringFetch });
    return { child, label, where, count: () => counter.count({ where }) };
  });
}

/** A tab for each table that refers to a record. Its rows are saved one by one. */
export class DetailTabs {
  readonly #tabs: Tabs;
  readonly #grids: Grid<Row>[] = [];
  readonly #teardown = new Teardown();
  #isDisposed = false;

  constructor(
    host: HTMLElement,
    readonly tables: Tables,
    details: Detail[],
    readonly options: { selected: number | undefined; go(href: string): void },
  ) {
    const tabs = details.map((detail, at) => {
      const open = (panel: HTMLElement) =>
        void this.#fill(panel, detail, at).catch((error: unknown) =>
          panel.append(element('p', { role: 'alert', class: 'problem' }, messageOf(error))),
        );
      return { ...detail, open };
    });
    this.#tabs = new Tabs(host, tabs, { label: say('details', 'Details'), selected: options.selected });
  }

  get selected(): number | undefined {
    return this.#tabs.selected;
  }

  /** Resolves to whether every row is stored. A tab with one that is not is opened. */
  async save(): Promise<boolean> {
    for (const [at, grid] of this.#grids.entries()) {
      if (!grid || (await grid.save())) continue;
      this.#tabs.select(at);
      return false;
    }
    return true;
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#teardown.run();
    this.#tabs.dispose();
  }

  async #fill(panel: HTMLElement, { child, label, where }: Detail, at: number): Promise<void> {
    const table = await this.tables.open(child.table);
    if (this.#isDisposed) return;
    const source = new BindingSource(table.store, { where, live: true });
    const open = (record: Row) =>
      this.options.go(hrefOf({ table: child.table, record: keyOf(table, record) }));
    const onOpen = (record: Row) => void grid.save().then((isSaved) => isSaved && open(record));
    const grid: Grid<Row> = new Grid(panel, source, {
      ...datasheetOptions(this.tables, table, child.foreignKey),
      label,
      onOpen: table.model.keys.length ? onOpen : undefined,
    });
    this.#grids[at] = grid;
    this.#teardown.add(() => source.dispose());
    this.#teardown.add(() => grid.dispose());
    this.#teardown.add(afterSaves(source, () => this.#tabs.recount(at)));
  }
}

/** Calls `job` whenever a source has come to have nothing unsaved. Returns what stops that. */
export function afterSaves(source: BindingSource<Row>, job: () => void): () => void {
  let wasDirty = false;
  return watch(() => {
    const { isDirty } = source;
    if (wasDirty && !isDirty) queueMicrotask(job);
    wasDirty = isDirty;
  });
}
