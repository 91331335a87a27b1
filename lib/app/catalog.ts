// What `formbinding serve` tells its pages. The command line and the browser both need these types.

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

/** Which control of a served page is which property. */
export interface FormPlan {
  /** The form's place among the page's forms. */
  form: number;
  url: string;
  /** Each is the `index`th element that has that value for that attribute. */
  controls: { attribute: string; value: string; index: number; path: string }[];
  /** The labels of the fields that are not stored. */
  secrets: string[];
}
