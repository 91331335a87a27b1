import { trackMembers } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import type { Repeater, Row, RowChange } from '../rows/repeater.js';
import { itemsOf, Container } from './container.js';
import type { ControlMap } from './control-map.js';

/** What the watchers of one binding's containers share. */
export interface StructureHost {
  controls: ControlMap;
  /** Whether a list's rows can be matched one by one. */
  hasSeparateRows(list: Container): boolean;
  /** Runs a job that changes rows on the page, unless the page has other changes, which need a scan first. */
  changeRows(job: () => void): void;
  /** Asks for the whole form to be matched again. */
  requestScan(): void;
}

/** What the properties of a container were listed from. Where that is no longer so, they must be listed again. */
function shapeOf({ value, isOpen, field }: Container): unknown[] {
  if (Array.isArray(value)) return [Array, field?.model?.isDeclared || value.length];
  if (value instanceof Map) return [Map, JSON.stringify([...value.keys()])];
  return [value?.constructor, isOpen && value && Object.keys(value).join()];
}

/**
 * Follows one container: objects that are replaced in it, and for a list its rows. Each container has a watcher of
 * its own, so a change wakes only the part of the record that it is in.
 */
export class ContainerWatcher {
  readonly #container: Container;
  readonly #host: StructureHost;
  readonly #watcher = new Watcher(() => this.#follow());
  readonly #repeater: Repeater | undefined;
  readonly #hasSeparateRows: boolean;
  readonly #shape: unknown[];
  readonly #children: ContainerWatcher[];
  /** The object that its controls and children were last pointed at. */
  #followed: object | undefined;
  /** The first run only subscribes: a scan that asked for another would never end. */
  #hasRun = false;

  constructor(container: Container, host: StructureHost) {
    this.#container = container;
    this.#host = host;
    this.#repeater = host.controls.repeaters.get(container);
    this.#hasSeparateRows = host.hasSeparateRows(container);
    this.#shape = shapeOf(container);
    this.#followed = container.value;
    this.#children = container.children.map((child) => new ContainerWatcher(child, host));
    this.#watcher.run();
    this.#hasRun = true;
  }

  /** Catches up, if the container has been given another object. */
  followValue(): void {
    if (this.#container.value !== this.#followed) this.#watcher.run();
  }

  stop(): void {
    this.#watcher.stop();
    for (const child of this.#children) child.stop();
  }

  #follow(): void {
    const container = this.#container;
    const { value } = container;
    if (value instanceof Map) trackMembers(value);
    const items = itemsOf(value);
    if (this.#hasRun && !untracked(() => this.#followShape(items))) return this.#host.requestScan();
    for (const child of container.children) {
      if (Array.isArray(value) && typeof child.step === 'number') child.update(items[child.step] ?? null);
      else child.update();
    }
    for (const child of this.#children) child.followValue();
    if (value === this.#followed) return;
    this.#followed = value;
    untracked(() => {
      for (const bound of this.#host.controls.controlsFor(container)) bound.followOwner();
    });
  }

  /** Gives a list its rows. Returns whether the container's properties are all known, or else a scan is needed. */
  #followShape(items: unknown[]): boolean {
    const repeater = this.#repeater;
    let isMatched = !repeater;
    if (repeater) {
      this.#host.changeRows(() => {
        const change = repeater.arrange(items);
        if (change && this.#hasSeparateRows) this.#matchRows(change, repeater.rows);
        isMatched = !change || this.#hasSeparateRows;
      });
    }
    if (this.#hasSeparateRows) return isMatched;
    return isMatched && shapeOf(this.#container).every((part, at) => part === this.#shape[at]);
  }

  /** Binds the rows that came, lets go of those that went, and gives the others their new indexes. */
  #matchRows({ start, before }: RowChange, rows: Row[]): void {
    const list = this.#container;
    const { controls } = this.#host;
    const staying = new Set(rows.slice(start));
    const watchers = new Map(this.#children.splice(start).map((watcher, at) => [before[at]!, watcher]));
    for (const [row, watcher] of watchers) {
      if (staying.has(row)) continue;
      watcher.stop();
      controls.removeRow(watcher.#container);
    }
    for (let index = start; index < rows.length; index++) {
      let watcher = watchers.get(rows[index]!);
      if (watcher) {
        if (watcher.#container.step !== index) controls.moveRow(watcher.#container, index);
      } else {
        const container = new Container(list, list.field, index);
        controls.addRow(container, rows[index]!);
        watcher = new ContainerWatcher(container, this.#host);
      }
      this.#children.push(watcher);
    }
    controls.isMatchingCurrent = false;
    list.children = this.#children.map((watcher) => watcher.#container);
  }
}
