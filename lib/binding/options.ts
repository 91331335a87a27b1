import type { BindableOptions, LookupPage, LookupQuery } from '../model/field.js';
import type { ConventionRule } from '../model/convention/match-names.js';
import type { Path } from '../model/paths.js';
import type { FileLinks } from '../model/values/attachments.js';
import type { ValidateOptions } from '../validation/validate.js';

/** An element, or its id, its name or a selector. */
export type ControlRef = string | Element;

/** When values are copied. */
export interface Timing {
  /** Default `input`. With `flush`, only `flush()`, `validate()` and submitting update the model. */
  updateModel?: 'input' | 'change' | 'flush';
  /** Default `always`. With `never`, only `refresh()` updates the control. */
  updateControl?: 'always' | 'never';
}

/** How one property is bound. */
export interface ControlOptions
  extends Timing, Pick<BindableOptions, 'label' | 'parse' | 'format' | 'options'> {
  /** Without it, the convention finds the control. */
  control?: ControlRef;
  /** The model's value for each radio or option, by its id or its value. */
  values?: Readonly<Record<string, unknown>>;
}

/** A control, or one property of an element, tied to functions or to a path. */
export interface CustomBinding<T> extends ControlOptions {
  control: ControlRef;
  path?: Path<T>;
  get?(model: T): unknown;
  set?(model: T, value: never): void;
  /** The element's property to set in place of its value, such as `disabled` or `hidden`. */
  property?: string;
}

/** What `FormBinding.bind` takes. */
export interface BindingOptions<T = object> extends Timing, ValidateOptions {
  /** Controls by path, ahead of the convention. `false` leaves a property unbound. */
  controls?: { [P in Path<T>]?: ControlRef | ControlOptions | false };
  bindings?: CustomBinding<T>[];
  /** The rules of the convention to use. `['id']` is exact ids alone. */
  convention?: readonly ConventionRule[];
  /** Guesses controls for the properties that the convention leaves unbound, as `your-email` for `email`. */
  guess?: boolean;
  /** The page's classes for an invalid control and for its message. Bootstrap's are found unasked. */
  classes?: { invalid?: string; message?: string };
  /** Fetches the entries for a property with `references` or a named lookup. */
  lookup?(path: string, query: LookupQuery): Promise<LookupPage>;
  /** Reaches the record's stored attachments, for their links and previews. An editor takes this from its store. */
  files?: FileLinks;
}

/** What `report()` gives. */
export interface BindingReport {
  bound: { path: string; rule: ConventionRule | 'inferred'; elements: Element[] }[];
  ties: { paths: string[]; rule: ConventionRule; elements: Element[] }[];
  unboundProperties: string[];
  unboundControls: Element[];
  /** The controls that a widget with no adapter has hidden or rewritten. */
  unknownWidgets: { path: string; element: Element; message: string }[];
}
