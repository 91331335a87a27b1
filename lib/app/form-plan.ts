// What `formbinding serve` tells the script in a served page. The command line and the browser both need it.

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
