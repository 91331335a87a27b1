// What `formbinding serve` tells the script in a served page. The command line and the browser both need it.

/** The attribute that marks the served form. */
export const SERVED_FORM = 'data-formbinding-served';

/** Which control of a served page is which property. */
export interface FormPlan {
  url: string;
  /** Each is the `index`th element of the form that has that value for that attribute. */
  controls: { attribute: string; value: string; index: number; path: string }[];
  /** The hidden inputs whose values are stored. */
  hidden: { property: string; name: string; isList: boolean }[];
  /** The labels of the visible fields that are not stored. */
  leftOut: string[];
}
