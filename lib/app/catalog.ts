// What `formbinding serve` tells the database application. The command line and the browser both need these.
import type { ModelDescription } from '../store/http/description.js';

/** Where the command's own pages and scripts are. */
export const OWN_PATH = '/_formbinding/';

/** One table or view in the list. */
export interface CatalogEntry {
  /** With its schema, unless that is the current one. */
  table: string;
  schema?: string;
  label: string;
  isView: boolean;
  isReadOnly: boolean;
  /** The properties that have been chosen to name its records. */
  chosenText?: string[];
}

export interface Catalog {
  title: string;
  /** The page that the records come from, if there is one. */
  page?: string;
  tables: CatalogEntry[];
}

/** A table that refers to another, and its properties that hold that one's key. */
export interface ChildTable {
  table: string;
  foreignKey: string[];
}

/** What a model's description does not say of a column. */
export interface ColumnFacts {
  /** In characters: what most of its values fit in. */
  length: number;
  /** The few texts that it holds over and over, to suggest in a form. */
  usualTexts?: string[];
  /** Its times are all midnight. */
  holdsDays?: boolean;
  /** It may hold bytes, which are fetched apart from the record. */
  mayBeBinary?: boolean;
  /** The table that it refers to, and the property there if that is not the key. */
  references?: { table: string; property?: string };
}

/** All that is needed to open a table. */
export interface TableFacts {
  table: string;
  model: ModelDescription;
  columns: Record<string, ColumnFacts>;
  children: ChildTable[];
  /** Totals would keep the database busy for seconds, so there are none until a person asks for one. */
  isLarge: boolean;
  /** The properties that name a record. */
  text: string[];
}

/** What comes within the page, to save asking for it. */
export interface PageData {
  catalog: Catalog;
  opened?: TableFacts;
  messages: Record<string, string>;
}

/** What deleting some records does to the rows of one table. */
export interface Consequence {
  table: string;
  /** The rows are deleted too, lose their reference, or make the database refuse. */
  effect: 'deletes' | 'clears' | 'blocks';
  count: number;
}

export interface DeletePreview {
  consequences: Consequence[];
  /** The chain of deletes is too long to follow to its end, so the counts are the least that it may be. */
  isCutShort: boolean;
}

/** One answer of several that were asked for together. */
export interface GatheredReply {
  status: number;
  body: string;
}
