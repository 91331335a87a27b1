import { humanize } from '../model/convention/labels.js';
import { describe } from '../model/declare/describe.js';
import type { Model, ModelClass } from '../model/field.js';
import { modelFromDescription } from '../store/http/description.js';
import { HttpStore } from '../store/http/http-store.js';
import { storedKey } from '../store/tracking.js';
import type { Catalog, CatalogEntry, PageData, TableFacts } from './catalog.js';
import { askServer, gatheringFetch } from './requests.js';

export type Row = Record<string, unknown>;

/** A table with its class and its store. */
export interface OpenTable extends CatalogEntry, Omit<TableFacts, 'model'> {
  Model: ModelClass<Row>;
  model: Model;
  store: HttpStore<Row>;
  /** What one of its records is called, as in "Order". */
  singular: string;
}

export const apiUrlOf = (table: string) => `/api/${encodeURIComponent(table)}`;

/** The parts of the key that a record is stored under, as they go in a URL. */
export const keyOf = ({ model }: OpenTable, record: Row) => storedKey(model, record).map(String);

/** The database's tables. Each is described when it is first needed. */
export class Tables {
  readonly catalog: Catalog;
  readonly #entries: Map<string, CatalogEntry>;
  readonly #opened = new Map<string, OpenTable>();

  constructor({ catalog, opened }: PageData) {
    this.catalog = catalog;
    this.#entries = new Map(catalog.tables.map((entry) => [entry.table, entry]));
    if (opened) this.#take(opened);
  }

  entryOf(table: string): CatalogEntry | undefined {
    return this.#entries.get(table);
  }

  labelOf(table: string): string {
    const { schema, label = table } = this.entryOf(table) ?? {};
    return schema ? `${humanize(schema)}: ${label}` : label;
  }

  async open(table: string): Promise<OpenTable> {
    return this.#opened.get(table) ?? this.#take(await askServer<TableFacts>('table', table));
  }

  forget(table: string): void {
    this.#opened.delete(table);
  }

  #take(facts: TableFacts): OpenTable {
    const Model = modelFromDescription(facts.model);
    const store = new HttpStore(Model, apiUrlOf(facts.table), { fetch: gatheringFetch });
    const singular = facts.model.label ?? humanize(facts.model.name.replace(/(?<=.)Record$/, ''));
    const table = { ...this.entryOf(facts.table)!, ...facts, Model, model: describe(Model), store, singular };
    for (const field of table.model.fields)
      if (field.type === 'localdatetime' && facts.columns[field.name]?.holdsDays) field.holdsDays = true;
    this.#opened.set(facts.table, table);
    return table;
  }
}
