import { rowIndexes, type Unwrapped } from '../../model/convention/row-indexes.js';
import { observe, read, write } from '../../model/observe/observe.js';
import { parsePath, readPath } from '../../model/paths.js';
import { untracked } from '../../model/observe/watch.js';
import { controlsOf, type Control, type Input } from '../controls/page-control.js';
import { ours } from '../dom.js';
import { infer } from './infer.js';
import { Link } from '../controls/bound-control.js';
import { controlFor, controlOptions, match, reportOf, type Match, type Matching } from './match.js';
import type { BindingOptions, BindingReport, ControlOptions, CustomBinding } from '../options.js';
import { repeaterFor, type Repeater } from '../rows/repeater.js';
import { Holder, layOut, type Layout } from './properties.js';

/** The models that were made from a form. They bind to it, or to a copy of it, as they were made. */
const inferredModels = new WeakSet<object>();

/** What a custom binding shows. Whatever its getter reads of the model is followed. */
export function customValue({ get, path = '' }: CustomBinding<object>, model: object): unknown {
  return get ? get(observe(model)) : readPath(model, parsePath(path));
}

/** Which control is linked to which property, worked out again as the page or the model changes shape. */
export class Wiring {
  readonly top = new Holder();
  links = new Map<Element, Link>();
  repeaters: Repeater[] = [];
  controls: Control[] = [];
  /** A form with `novalidate` of its own may keep constraints on controls that it hides. */
  skipsHidden = false;
  #layout!: Layout;
  #matching!: Matching;
  /** For the objects that declare their own keys: those keys, and how long their lists were. */
  #shape: unknown[] = [];

  constructor(
    readonly root: HTMLElement,
    readonly options: BindingOptions,
    model: object | undefined,
    /** Told of each new link, once it has its owner. */
    readonly adopt: (link: Link) => void,
  ) {
    if (!root?.querySelectorAll) throw new Error(`FormBinding needs a form or another element, not ${root}.`);
    if (!model) inferredModels.add((model = infer(controlsOf(root)).model));
    this.top.value = model;
  }

  get isInferred(): boolean {
    return inferredModels.has(this.top.value!);
  }

  /**
   * Where the model was made from the page, the page is right: takes in what its scripts have done to it.
   * Returns whether that is so.
   */
  inferMore(): boolean {
    const model = this.top.value!;
    if (!this.isInferred) return false;
    const shown = new Set<string>();
    for (const link of this.links.values()) {
      if (!link.control.element.isConnected) continue;
      link.pull();
      shown.add(link.slot.path);
    }
    for (const [name, value] of Object.entries(infer(controlsOf(this.root)).model)) {
      const wasShown = shown.has(name) && !Array.isArray(value);
      if (
        !wasShown &&
        (!Object.hasOwn(model, name) || JSON.stringify(value) !== JSON.stringify(read(model, name)))
      )
        write(model, name, value);
    }
    return true;
  }

  #shapeNow(): unknown[] {
    const shape: unknown[] = [];
    for (const { value, isOpen, field } of this.#layout.holders) {
      if (Array.isArray(value)) shape.push(!field?.model?.isDeclared && value.length);
      else if (value instanceof Map) shape.push(JSON.stringify([...value.keys()]));
      else shape.push(value?.constructor, isOpen && value && Object.keys(value).join());
    }
    return shape;
  }

  /** Follows replaced objects and changed lists. Returns false when that takes a new scan. */
  follow(): boolean {
    for (const holder of this.#layout.holders) holder.update();
    if (this.repeaters.filter((repeater) => repeater.arrange()).length) return false;
    if (this.#shapeNow().some((part, at) => part !== this.#shape[at])) return false;
    for (const link of this.links.values()) link.point();
    return true;
  }

  /** Finds the controls and links them. Unless `isReading`, lists first get their rows. */
  scan(isReading?: boolean): void {
    const { root, top } = this;
    let controls = controlsOf(root);
    const unwrapped: Unwrapped = new Map();
    this.repeaters = [];
    const layout = (this.#layout = layOut(top, (list) => {
      const groupsNow = () => {
        const groups: Control[][] = [];
        const names = controls.map(
          ({ name, id, element }) => element.getAttribute('data-bind-to') ?? (name || id),
        );
        // A number far beyond the form's size is no row's place, and must not make a list that long.
        rowIndexes(list.path, names, unwrapped).forEach(
          (index, at) => index! < 1e4 && (groups[index!] ??= []).push(controls[at]!),
        );
        return groups;
      };
      const repeater = isReading ? undefined : repeaterFor(list, controls, groupsNow(), root);
      if (repeater) this.repeaters.push(repeater);
      if (repeater?.arrange()) controls = controlsOf(root);
      return Object.keys(groupsNow()).map(Number);
    }));
    this.controls = controls;
    untracked(() => this.#link(this.#match(layout, controls)));
    for (const holder of layout.holders) holder.update();
    this.#shape = this.#shapeNow();
  }

  #match(layout: Layout, controls: Control[]): Matching {
    const { root, options, top } = this;
    const matching = this.isInferred ? undefined : match(root, layout, controls, options);
    if (matching && (!top.isOpen || options.convention || matching.matches.length >= controls.length))
      return matching;
    // A copy of an inferred model is known by having a place for every control.
    const { paths } = infer(controls);
    const bound = new Set(matching?.matches.map(([, control]) => control));
    const isCopy =
      [...paths.keys()].some((control) => !bound.has(control)) &&
      [...paths.values()].every((path) => readPath(top.value, parsePath(path)) !== undefined);
    return matching && !isCopy ? matching : match(root, layout, controls, options, paths);
  }

  #link(matching: Matching): void {
    const { root, options, top, controls, links: old } = this;
    const links = (this.links = new Map());
    this.#matching = matching;
    const add = ([slot, control]: Match, own?: ControlOptions) => {
      let link = old.size ? old.get(control.element) : undefined;
      const isKept =
        link &&
        (link.slot.field.name === slot.field.name || typeof slot.field.name === 'number') &&
        link.slot.field.type === slot.field.type &&
        !link.control.elements[1] === !control.elements[1];
      if (isKept) {
        old.delete(control.element);
        link!.move(slot, control);
        link!.point();
      } else {
        link?.dispose();
        this.adopt((link = new Link(slot, control, options, own)));
      }
      links.set(control.element, link);
    };
    for (const found of matching.matches)
      add(
        found,
        options.controls && controlOptions((options.controls as Record<string, unknown>)[found[0].path]),
      );
    for (const binding of options.bindings ?? []) {
      const control = !binding.property && controlFor(root, binding.control, controls);
      if (!control) continue;
      const steps = parsePath(binding.path ?? '');
      const holder = new Holder();
      holder.value = {
        get value() {
          return customValue(binding, read(top, 'value') as object);
        },
        set value(value) {
          if (binding.set) binding.set(top.value!, value as never);
          else write(readPath(top.value, steps.slice(0, -1)) as object, steps.at(-1)!, value);
        },
      };
      const field = { name: 'value', rules: [], computed: binding.get && !binding.set };
      const found: Match = [
        { path: binding.path ?? (control.name || control.id), field, holder },
        control,
        'explicit',
      ];
      matching.matches.push(found);
      add(found, binding);
    }
    for (const link of old.values()) link.dispose();
  }

  editors(): Link[] {
    return [...this.links.values()].filter(({ control }) => control.isEditor);
  }

  /** The link of the control that an element is, or is a part of. */
  linkAt(element: Input): Link | undefined {
    const link = this.links.get(element);
    if (link || ours.has(element)) return link;
    return [...this.links.values()].find(({ control }) =>
      control.elements.some((part) => part.contains(element)),
    );
  }

  report(): BindingReport {
    return reportOf(this.#matching, this.#layout, this.controls);
  }
}
