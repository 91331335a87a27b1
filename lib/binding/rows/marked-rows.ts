import { read, write } from '../../model/observe/observe.js';
import { watch } from '../../model/observe/watch.js';
import type { BoundControl } from '../controls/bound-control.js';
import type { Input } from '../controls/control.js';
import { all, ancestry, contains, member, pageOf, type Teardown } from '../dom.js';
import type { Container } from '../matching/container.js';
import type { ControlMap } from '../matching/control-map.js';

/** Rails's `order[lines_attributes][0][_destroy]`, and Django's `lines-0-DELETE`. */
const FLAGS = 'input:is([name$="[_destroy]"],[name$="-DELETE"])';
const FLAG_WORD = /(_destroy\]|DELETE)$/;
const ENDS_IN_INDEX = /\d\W+$/;
const SET_VALUE = /^(1|t|true|on)$/i;
const NAMED_EDITORS = ':is(input:not([type=hidden],[type=button],[type=submit]),select,textarea)[name]';

const isSet = (flag: Input) => (flag.type === 'checkbox' ? flag.checked : SET_VALUE.test(flag.value));

/** What the names of a flag's row start with. */
const prefixOf = (flag: Input) => flag.name.replace(FLAG_WORD, '');

/** Whether a row has a hidden flag, which a link of the page's own sets. */
export function hasHiddenFlag(nodes: Element[]): boolean {
  const flags = nodes.flatMap((node) => all<Input>(node, FLAGS));
  return flags.some(({ name }) => flags.every((flag) => flag.name !== name || flag.type === 'hidden'));
}

/** Returns what undoes the ways in which scripts hide an element or strike it out. */
function looksOf(element: HTMLElement): () => void {
  const { hidden, className } = element;
  const { cssText } = element.style;
  return () => {
    Object.assign(element, { hidden, className });
    element.style.cssText = cssText;
  };
}

/**
 * The rows that a page's own box or link has marked for deletion. A marked row stays in its list, because the mark
 * can be taken off again and a posted form needs it, until an editor saves. The mark never passes to another item.
 */
export class MarkedRows {
  /** Each flag that is set, with a control of its row. A watcher can follow it. */
  readonly marks = new Map<Input, { bound: BoundControl; stop(): void }>();
  readonly #controls: ControlMap;
  readonly #looks = new WeakMap<Element, () => void>();

  constructor(controls: ControlMap, teardown: Teardown) {
    const { root } = controls;
    const isAtFlag = ({ target }: Event | MutationRecord) => member(target!, 'matches')(FLAGS);
    this.#controls = controls;
    teardown.listen(root, 'click', (event) => this.#noteLooks(event.target as Element));
    teardown.listen(root, 'change', (event) => isAtFlag(event) && this.update());
    // A hidden input's value is its attribute.
    const observer = new (pageOf(root).defaultView ?? globalThis).MutationObserver((records) => {
      if (records.some(isAtFlag)) this.update();
    });
    observer.observe(root, { subtree: true, attributes: true, attributeFilter: ['value'] });
    teardown.add(() => {
      observer.disconnect();
      for (const flag of this.marks.keys()) this.#forget(flag);
    });
  }

  /** Looks at the flags. One that the model has a property for is an ordinary control. */
  update(): void {
    const flags = this.#setFlags();
    for (const flag of this.marks.keys()) if (!flags.includes(flag)) this.#forget(flag);
    for (const flag of flags) if (!this.marks.has(flag)) this.#mark(flag);
  }

  /** Whether a control is in a marked row. */
  covers({ property }: BoundControl): boolean {
    for (const { bound } of this.marks.values())
      for (let at: Container | undefined = property.container; at; at = at.parent)
        if (at === bound.property.container) return true;
    return false;
  }

  /** Takes the marked items out of the model. */
  removeItems(): void {
    const places = [...this.marks.values()].flatMap(({ bound }) => {
      const { parent, step, value } = bound.property.container;
      return value ? [{ owner: parent!.value!, step, value }] : [];
    });
    this.unmarkAll();
    for (const { owner, step, value } of places) {
      if (!Array.isArray(owner)) write(owner, step, null);
      else if (owner.includes(value)) owner.splice(owner.indexOf(value), 1);
    }
  }

  unmarkAll(): void {
    for (const flag of this.#setFlags()) this.#unmark(flag);
    this.update();
  }

  #setFlags(): Input[] {
    const controls = this.#controls;
    return all<Input>(controls.root, FLAGS).filter((flag) => isSet(flag) && !controls.controlAt(flag));
  }

  #mark(flag: Input): void {
    const prefix = prefixOf(flag);
    const [bound] = this.#controls
      .editors()
      .filter(({ control }) => control.element.getAttribute('name')?.startsWith(prefix))
      .sort((a, b) => a.property.container.path.length - b.property.container.path.length);
    const container = bound?.property.container;
    if (!container?.parent || ENDS_IN_INDEX.test(prefix) !== (typeof container.step === 'number')) return;
    const { owner } = bound!;
    const stop = watch(() => {
      if (read(bound, 'owner') !== owner) this.#unmark(flag);
    });
    this.marks.set(flag, { bound: bound!, stop });
  }

  #forget(flag: Input): void {
    this.marks.get(flag)?.stop();
    this.marks.delete(flag);
  }

  #unmark(flag: Input): void {
    this.#forget(flag);
    if (flag.type === 'checkbox') flag.checked = false;
    else flag.value = flag.value === '1' ? '0' : 'false';
    for (const element of ancestry(flag)) this.#looks.get(element)?.();
  }

  /** Runs ahead of the page's script, and notes how the elements of the row that was clicked look. */
  #noteLooks(target: Element): void {
    const { root } = this.#controls;
    const around = ancestry(target).filter((element) => element !== root && contains(root, element));
    const nearest = around.find((element) => member(element, 'querySelector')(FLAGS));
    if (!nearest) return;
    // Those of rows within the row have longer names. A box comes after its hidden twin.
    const flag = all<Input>(nearest, FLAGS)
      .sort((a, b) => b.name.length - a.name.length)
      .at(-1)!;
    if (this.marks.has(flag)) return;
    const prefix = prefixOf(flag);
    for (const element of around) {
      const isWithinRow =
        !member(element, 'matches')('form,.tab-pane,[role=tabpanel]') &&
        all<Input>(element, NAMED_EDITORS).every(({ name }) => name.startsWith(prefix));
      if (!isWithinRow) return;
      this.#looks.set(element, looksOf(element));
    }
  }
}
