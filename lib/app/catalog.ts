// What `formbinding serve` tells the database browser. The command line and the browser both need these types.

/** One table of the database browser. The command line sends a list of these. */
export interface CatalogEntry {
  table: string;
  label: string;
  isReadOnly: boolean;
  /** The tables that refer to this one, and their properties that hold its key. */
  children: { table: string; foreignKey: string[] }[];
}

export interface Catalog {
  title: string;
  /** The page that the records come from, if there is one. */
  page?: string;
  tables: CatalogEntry[];
}
