import { guessNames } from '../../model/convention/guess-names.js';
import { matchNames, type ConventionRule } from '../../model/convention/match-names.js';
import { simplify } from '../../model/convention/names.js';
import { typeOfControl } from '../controls/control-text.js';
import type { Control } from '../controls/control.js';
import type { BindingOptions } from '../options.js';
import type { Container, BindableProperty } from './container.js';
import { matchDisplays } from './displays.js';
import { inferredProperty, itemProperty } from './properties.js';
import { controlFor, controlOptions } from './references.js';
import type { Match, Matching } from './report.js';
import { matchSplitFields } from './split-fields.js';

/** What is matched: a whole form and its record, or one row of each. */
export interface Scope {
  root: HTMLElement;
  container: Container;
  properties: BindableProperty[];
  controls: Control[];
  /** The elements that have `data-bind-to`. */
  marked: Element[];
}

/** Finds each property's controls: those that the options or the markup name, and then by the convention. */
class Matcher {
  readonly result: Matching;
  readonly #scope: Scope;
  readonly #options: BindingOptions;
  readonly #claimed = new Set<BindableProperty | Element>();
  #byPath: Map<string, BindableProperty> | undefined;

  constructor(scope: Scope, options: BindingOptions) {
    this.#scope = scope;
    this.#options = options;
    this.result = { properties: scope.properties, controls: scope.controls, matches: [], ties: [] };
  }

  byOptions(): void {
    const { root, controls } = this.#scope;
    for (const [path, entry] of Object.entries(this.#options.controls ?? {})) {
      const property = this.#propertyAt(path);
      const reference = controlOptions(entry)?.control;
      // A path into a list may name a row that is not there yet.
      if (!property && !path.includes('['))
        throw new Error(
          `controls: "${path}" is not a bindable property. Declare it, or use the bindings option.`,
        );
      if (property && (reference || entry === false)) this.#claimed.add(property);
      if (reference) this.#claim(property, controlFor(root, reference, controls), 'explicit');
    }
    for (const { control, property } of this.#options.bindings ?? [])
      if (!property) this.#claim(undefined, controlFor(root, control, controls), 'explicit');
  }

  byMarkup(): void {
    const { root, controls, marked } = this.#scope;
    if (!marked.length) return;
    const byElement = new Map<Element, Control>();
    for (const control of controls) for (const element of control.elements) byElement.set(element, control);
    for (const element of marked) {
      const control = byElement.get(element) ?? controlFor(root, element, []);
      this.#claim(this.#propertyAt(element.getAttribute('data-bind-to')!), control, 'explicit');
    }
  }

  /** An inferred model has a property for each editor and for nothing else. */
  byInferredPaths(paths: Map<Control, string>): void {
    for (const [control, path] of paths)
      this.#claim(inferredProperty(this.#scope.container, path), control, 'inferred');
  }

  bySplitFields(): void {
    const found = matchSplitFields(this.#freeProperties(), this.#freeControls(), this.#options.convention);
    for (const { property, control, rule } of found) this.#claim(property, control, rule);
  }

  byConvention(): void {
    const { convention } = this.#options;
    const { matches } = this.result;
    const free = this.#freeControls();
    const editors = free.filter(({ isEditor }) => isEditor);
    let left = matchNames(this.#freeProperties(), editors, this.#found, convention);
    if (editors.length < free.length)
      left = matchNames(left, this.#hiddenAmong(free), this.#found, convention);
    if (this.#options.guess) this.#byGuess(left, editors);
    if (editors.length === free.length) return;
    const displays = free.filter(({ type }) => type === 'display');
    for (const match of matchDisplays(this.#scope.properties, displays, matches, convention))
      matches.push(match);
  }

  /** Neither a property nor a control that is in a tie is guessed at. */
  #byGuess(properties: BindableProperty[], editors: Control[]): void {
    const { matches, ties } = this.result;
    const taken = new Set(
      [...matches.map(({ control }) => control), ...ties].flatMap(({ elements }) => elements),
    );
    const unbound = editors.filter(({ element }) => !taken.has(element));
    guessNames(
      properties,
      this.#scope.controls.filter(({ isEditor }) => isEditor),
      unbound,
      this.#found,
    );
  }

  #freeControls(): Control[] {
    const { controls } = this.#scope;
    return this.#claimed.size ? controls.filter(({ element }) => !this.#claimed.has(element)) : controls;
  }

  #freeProperties(): BindableProperty[] {
    const { properties } = this.#scope;
    return this.#claimed.size ? properties.filter((property) => !this.#claimed.has(property)) : properties;
  }

  /** A hidden twin belongs to its checkbox, and `_token` or `__VIEWSTATE` to the framework. */
  #hiddenAmong(free: Control[]): Control[] {
    const { controls, properties } = this.#scope;
    const editorNames = new Set(controls.filter(({ isEditor }) => isEditor).map(({ name }) => name));
    const isTwin = (name: string) => name && editorNames.has(name);
    const isFrameworks = (name: string) => name[0] === '_' && !properties.some(({ path }) => path === name);
    return free.filter(({ type, name }) => type === 'hidden' && !isTwin(name) && !isFrameworks(name));
  }

  #propertyAt(path: string): BindableProperty | undefined {
    if (!this.#byPath) {
      const { properties } = this.#scope;
      this.#byPath = new Map(properties.map((property) => [simplify(property.path), property]));
      for (const property of properties) this.#byPath.set(property.path, property);
    }
    return this.#byPath.get(path) ?? this.#byPath.get(simplify(path));
  }

  /** Takes a control out of the convention's reach, and binds it if there is a property. */
  #claim(property: BindableProperty | undefined, control: Control | undefined, rule: Match['rule']): void {
    if (!control || this.#claimed.has(control.element)) return;
    for (const element of control.elements) this.#claimed.add(element);
    if (!property) return;
    this.result.matches.push({ property, control, rule });
    if (control.type !== 'display') this.#claimed.add(property);
  }

  /** One of each is a match, a repeated name is a list's items, and anything else is a tie. */
  readonly #found = (properties: BindableProperty[], controls: Control[], rule: ConventionRule): void => {
    const { matches, ties } = this.result;
    const property = properties[0]!;
    const control = controls[0]!;
    const isOneList = property.field.list && properties.length === 1;
    if (isOneList && (controls.length > 1 || control.name.endsWith('[]')) && !typeOfControl(control).list) {
      const list = property.container.children.find(({ path }) => path === property.path)!;
      controls.forEach((each, index) =>
        matches.push({ property: itemProperty(list, index), control: each, rule }),
      );
    } else if (properties.length > 1 || controls.length > 1) {
      const paths = properties.map(({ path }) => path);
      ties.push({ paths, rule, elements: controls.flatMap(({ elements }) => elements) });
    } else matches.push({ property, control, rule });
  };
}

/** Matches a scope. With `inferredPaths`, those take the place of the convention. */
export function match(scope: Scope, options: BindingOptions, inferredPaths?: Map<Control, string>): Matching {
  const matcher = new Matcher(scope, options);
  matcher.byOptions();
  matcher.byMarkup();
  if (inferredPaths) matcher.byInferredPaths(inferredPaths);
  else {
    matcher.bySplitFields();
    matcher.byConvention();
  }
  return matcher.result;
}
