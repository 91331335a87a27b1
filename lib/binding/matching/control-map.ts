import { append } from '../../model/list-map.js';
import { untracked } from '../../model/observe/watch.js';
import { parsePath, readPath } from '../../model/paths.js';
import { BoundControl } from '../controls/bound-control.js';
import type { Control } from '../controls/control.js';
import { controlsAmong, controlsOf } from '../controls/find-controls.js';
import { widgetSelector } from '../controls/kinds.js';
import { LostOptions } from '../controls/lost-options.js';
import { all, member, ours } from '../dom.js';
import type { BindingOptions, BindingReport, ControlOptions } from '../options.js';
import { controlsByRow, repeaterFor } from '../rows/find-repeater.js';
import { elementsOf } from '../rows/renumber.js';
import type { Repeater, Row } from '../rows/repeater.js';
import { Container } from './container.js';
import { customProperty } from './custom-bindings.js';
import { infer, inferAgain } from './infer.js';
import { match, type Scope } from './match.js';
import { listProperties } from './properties.js';
import { controlFor, controlOptions } from './references.js';
import { reportOf, type Match, type Matching } from './report.js';

const MARKED = '[data-bind-to]:not(template)';

const isMarked = (element: Element) =>
  element.hasAttribute('data-bind-to') && element.localName !== 'template';

/** The models that were made from a form. They bind to it, or to a copy of it, as they were made. */
const inferredModels = new WeakSet<object>();

/** Whether a bound control can go on with what a new scan has found for its element. */
function canRematch(bound: BoundControl, { property: { field }, control }: Match): boolean {
  const before = bound.property.field;
  const isListItem = typeof field.name === 'number';
  return (
    (before.name === field.name || isListItem) &&
    before.type === field.type &&
    bound.control.isGroup === control.isGroup
  );
}

/** Which control is bound to which property. It works that out for the whole form, or for one row. */
export class ControlMap {
  readonly record: Container;
  /** The repeater of each list that has rows on the page, outer lists first. */
  readonly repeaters = new Map<Container, Repeater>();
  readonly lostOptions = new LostOptions();
  /** The result of the last scan of the whole form. */
  matching!: Matching;
  /** False once rows have come, gone or moved since that scan. */
  isMatchingCurrent = true;
  /** Told of each row that has been bound alone. */
  onRowAdded: ((row: Container) => void) | undefined;
  /** By each of a control's elements. */
  #byElement = new Map<Element, BoundControl>();
  #byContainer = new Map<Container, BoundControl[]>();
  readonly #onBound: (bound: BoundControl) => void;

  constructor(
    readonly root: HTMLElement,
    readonly options: BindingOptions,
    model: object | undefined,
    /** Told of each newly bound control, which does nothing until it is told to. */
    onBound: (bound: BoundControl) => void,
  ) {
    if (!root?.querySelectorAll) throw new Error(`FormBinding needs a form or another element, not ${root}.`);
    this.#onBound = onBound;
    this.record = Container.of(model ?? infer(controlsOf(root)).model);
    if (!model) inferredModels.add(this.record.value!);
  }

  get isInferred(): boolean {
    return inferredModels.has(this.record.value!);
  }

  all(): BoundControl[] {
    return [...new Set(this.#byElement.values())];
  }

  /** The bound controls that a person can change. */
  editors(): BoundControl[] {
    return this.all().filter(({ control }) => control.isEditor);
  }

  editorAt(path: string): BoundControl | undefined {
    return this.editors().find((bound) => bound.path === path);
  }

  /** The bound controls of a container's own properties. */
  controlsFor(container: Container): BoundControl[] {
    return this.#byContainer.get(container) ?? [];
  }

  controlsWithin(container: Container): BoundControl[] {
    return container.tree.flatMap((part) => this.controlsFor(part));
  }

  has(bound: BoundControl): boolean {
    return this.#byElement.get(bound.control.element) === bound;
  }

  /** The bound control that an element is, or is a part of. */
  controlAt(element: Element): BoundControl | undefined {
    const own = this.#byElement.get(element);
    if (own || ours.has(element)) return own;
    for (let at: Element | null = element; at; at = member(at, 'parentElement')) {
      const bound = this.#byElement.get(at);
      if (bound) return bound;
    }
    const drawn = widgetSelector('drawn');
    if (!drawn || !member(element, 'closest')(drawn)) return undefined;
    return this.all().find((bound) => bound.visibleElement?.contains(element));
  }

  isInRow(element: Element): boolean {
    return [...this.repeaters.values()].some((repeater) => repeater.indexOf(element) >= 0);
  }

  report(): BindingReport {
    return reportOf(this.matching, this.all());
  }

  /** Takes into an inferred model what the page's scripts have done to the form. */
  inferAgain(): void {
    const onPage = this.all().filter(({ control }) => control.element.isConnected);
    for (const bound of onPage) bound.takeEdit();
    inferAgain(this.record.value!, controlsOf(this.root), new Set(onPage.map(({ path }) => path)));
  }

  /** Matches the whole form to the whole record. Unless `keepsRows`, each list first gets a row for each item. */
  scan({ keepsRows = false } = {}): void {
    untracked(() => {
      const { root } = this;
      this.repeaters.clear();
      const found = this.#explore(this.record, () => controlsOf(root), { keepsRows });
      // Where two lists are spelt alike and found the same rows, the later one has them.
      for (const [list, repeater] of this.repeaters) if (repeater.list !== list) this.repeaters.delete(list);
      // A form's controls may stand outside it, by `form=` or by misnesting.
      const listed = found.controls
        .filter(({ elements }) => elements.some(isMarked))
        .flatMap(({ elements }) => elements.filter(isMarked));
      this.matching = this.#matchForm({ ...found, marked: [...new Set([...all(root, MARKED), ...listed])] });
      this.isMatchingCurrent = true;
      this.#bindForm();
    });
  }

  /** Matches a row that has just been made, and nothing else. */
  addRow(container: Container, { nodes }: Row): void {
    const found = this.#explore(container, () => controlsAmong(elementsOf(nodes), this.root));
    const marked = elementsOf(nodes).filter((element) => element.matches(MARKED));
    const { matches } = match({ ...found, marked }, { convention: this.options.convention });
    for (const each of matches) this.#bind(each);
    this.onRowAdded?.(container);
  }

  moveRow(container: Container, index: number): void {
    container.moveTo(index);
    for (const bound of this.controlsWithin(container)) {
      // Set anew, so that the controls stay in the order of their rows.
      for (const element of bound.control.elements) {
        this.#byElement.delete(element);
        this.#byElement.set(element, bound);
      }
      bound.moved();
      bound.followOwner();
    }
  }

  removeRow(container: Container): void {
    for (const part of container.tree) {
      for (const bound of this.controlsFor(part)) {
        for (const element of bound.control.elements) this.#byElement.delete(element);
        bound.dispose();
      }
      this.#byContainer.delete(part);
      this.repeaters.delete(part);
      part.value = undefined;
    }
  }

  dispose(): void {
    for (const bound of this.all()) bound.dispose();
    this.#byElement.clear();
    this.#byContainer.clear();
  }

  /** Lists a container's properties and the controls that `findControls` gives, once its lists have their rows. */
  #explore(container: Container, findControls: () => Control[], { keepsRows = false } = {}) {
    const { root } = this;
    const spellings = new Map();
    let controls = findControls();
    const properties = listProperties(container, (list) => {
      const rows = () => controlsByRow(list, controls, spellings);
      const repeater = keepsRows ? undefined : repeaterFor(list, controls, rows(), root);
      if (repeater) this.repeaters.set(list, repeater);
      if (repeater?.arrange()) controls = findControls();
      return Object.keys(rows()).map(Number);
    });
    return { root, container, properties, controls };
  }

  #matchForm(scope: Scope): Matching {
    const { options, record } = this;
    if (this.isInferred) return match(scope, options, infer(scope.controls).paths);
    const matching = match(scope, options);
    if (!record.isOpen || options.convention || matching.matches.length >= scope.controls.length)
      return matching;
    // A copy of an inferred model is known by having a place for every control.
    const { paths } = infer(scope.controls);
    const matched = new Set(matching.matches.map(({ control }) => control));
    const isCopy =
      [...paths.keys()].some((control) => !matched.has(control)) &&
      [...paths.values()].every((path) => readPath(record.value, parsePath(path)) !== undefined);
    return isCopy ? match(scope, options, paths) : matching;
  }

  /** Binds what the scan has matched. A control that was bound before keeps its state where it can. */
  #bindForm(): void {
    const { matches, controls } = this.matching;
    const entries = (this.options.controls ?? {}) as Record<string, unknown>;
    const before = new Map(this.all().map((bound) => [bound.control.element as Element, bound]));
    this.#byElement = new Map();
    this.#byContainer = new Map();
    const bind = (found: Match, own?: ControlOptions) => {
      const { element } = found.control;
      const known = before.get(element);
      before.delete(element);
      if (known && canRematch(known, found)) {
        this.lostOptions.follow(known, () => {
          known.rematch(found.property, found.control);
          known.followOwner();
        });
        this.#register(known);
      } else {
        known?.dispose();
        this.#bind(found, own);
      }
    };
    for (const found of matches) {
      const { path } = found.property;
      bind(found, Object.hasOwn(entries, path) ? controlOptions(entries[path]) : undefined);
    }
    for (const binding of this.options.bindings ?? []) {
      const control = !binding.property && controlFor(this.root, binding.control, controls);
      if (!control) continue;
      const found: Match = {
        property: customProperty(binding, control, this.record),
        control,
        rule: 'explicit',
      };
      matches.push(found);
      bind(found, binding);
    }
    for (const gone of before.values()) gone.dispose();
  }

  #bind({ property, control }: Match, own?: ControlOptions): void {
    const bound = new BoundControl(property, control, this.options, own);
    this.#onBound(bound);
    this.#register(bound);
  }

  #register(bound: BoundControl): void {
    for (const element of bound.control.elements) this.#byElement.set(element, bound);
    append(this.#byContainer, bound.property.container, bound);
  }
}
