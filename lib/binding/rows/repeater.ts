import { append } from '../../model/list-map.js';
import type { Input } from '../controls/control.js';
import { controlOf } from '../controls/find-controls.js';
import { member, pageOf } from '../dom.js';
import { itemsOf, type Container } from '../matching/container.js';
import { elementsOf, renumber } from './renumber.js';

/** One row on the page. */
export interface Row {
  nodes: Element[];
  item?: unknown;
  /** The list's path and the index that its names spell. A new row has neither. */
  listPath?: string;
  index?: number;
}

/** What `arrange` did. The rows ahead of `start` were left alone, and `before` has those that stood from there on. */
export interface RowChange {
  start: number;
  before: Row[];
}

/** A name such as `order[lines][0][id]`, `lines-0-id` or `Lines[0].Id`. */
const KEY_NAME = /[-_[.]id\]?$/i;

/** A hidden key that the model does not bind would tell the server that this is still the row it was. */
function clearHiddenKeys({ nodes }: Row): void {
  for (const input of elementsOf(nodes) as Input[])
    if (input.type === 'hidden' && KEY_NAME.test(input.name)) input.value = '';
}

/** The rows of one list on a page. A row stays with its item, and so do its focus and its messages. */
export class Repeater {
  list!: Container;
  /** Django reads only as many rows as this input says. */
  #totalInput: Input | null | undefined;
  /** How many rows stay, blank, when the list is shorter: as many as the markup came with. */
  readonly #least: number;
  readonly #pattern: Element[];

  constructor(
    /** The element that the rows are in. */
    readonly parent: Element,
    pattern: Element[],
    readonly rows: Row[],
    readonly template?: Element,
  ) {
    this.#pattern = pattern.map((node) => pageOf(parent).importNode(node, true));
    this.#least = template ? 0 : rows.length;
  }

  /** Takes the list that a scan has found for it. */
  showList(list: Container): void {
    const name = `${list.path.replace(/\W/g, '')}-TOTAL_FORMS`;
    this.list = list;
    // Django has no lists within rows, and searching the form for each of those would be slow.
    const form = list.path.includes('[') ? undefined : member(this.parent, 'closest')('form');
    this.#totalInput = form && member(form, 'querySelector')<Input>(`[name="${name}"]`);
  }

  /** Brings the rows in line with the list. Returns nothing if none was added, removed or moved. */
  arrange(items = itemsOf(this.list.value)): RowChange | undefined {
    const { rows, parent } = this;
    let start = 0;
    while (start < items.length && this.#isInPlace(start, items[start])) start++;
    if (start === items.length && start === rows.length) return undefined;

    const focused = pageOf(parent).activeElement as HTMLElement | null;
    const end = (rows.at(-1)?.nodes.at(-1) ?? this.template)?.nextSibling ?? null;
    const before = rows.splice(start);
    const after = this.#rowsFor(items.slice(start), before);
    const staying = new Set(after);
    const gone = before.filter((row) => !staying.has(row));
    for (const node of gone.flatMap(({ nodes }) => nodes)) node.remove();

    let isChanged = gone.length > 0;
    for (const row of after) {
      if (this.#assign(row, rows.length, items[rows.length])) isChanged = true;
      rows.push(row);
    }
    this.#insert(after, before, end);
    if (!isChanged) return undefined;
    if (this.#totalInput) this.#totalInput.value = `${rows.length}`;
    // Moving an element takes its focus away.
    if (focused?.isConnected && focused !== pageOf(parent).activeElement) focused.focus();
    return { start, before };
  }

  /** The index of the row that holds an element, or -1. */
  indexOf(element: Element): number {
    return this.rows.findIndex(({ nodes }) => nodes.some((node) => node.contains(element)));
  }

  /** Focuses the first control of a row, or of the last where there is no such row. */
  focus(index: number): void {
    const elements = elementsOf((this.rows[index] ?? this.rows.at(-1))?.nodes ?? []) as Input[];
    elements.find((element) => controlOf(element)?.isEditor)?.focus();
  }

  #isInPlace(index: number, item: unknown): boolean {
    const row = this.rows[index];
    return !!row && row.item === item && row.listPath === this.list.path && !!row.nodes[0]!.parentNode;
  }

  /** A row for each item: its own, or else a free one, so that what other scripts attached to that survives. */
  #rowsFor(items: unknown[], before: Row[]): Row[] {
    const byItem = new Map<unknown, Row[]>();
    for (const row of before) append(byItem, row.item, row);
    const own = items.map((item) => byItem.get(item)?.shift());
    const taken = new Set(own);
    const free = before.filter((row) => !taken.has(row));
    const newRow = () => ({ nodes: this.#pattern.map((node) => node.cloneNode(true) as Element) });
    const rows = own.map((row): Row => row ?? free.shift() ?? newRow());
    while (this.rows.length + rows.length < this.#least) rows.push(free.shift()!);
    return rows;
  }

  /** Gives a row its item and its index. Returns whether its names had to change. */
  #assign(row: Row, index: number, item: unknown): boolean {
    const { path, steps } = this.list;
    const isNew = row.index === undefined;
    if (row.item !== item && (row.item !== undefined || isNew)) clearHiddenKeys(row);
    row.item = item;
    if (row.index === index && row.listPath === path) return false;
    renumber(row.nodes, [...steps, index], { isNew });
    row.listPath = path;
    row.index = index;
    return true;
  }

  /** Puts rows on the page in their order, ahead of `end`, without touching those that stand right already. */
  #insert(rows: Row[], before: Row[], end: Node | null): void {
    const standing = before.flatMap(({ nodes }) => nodes).filter((node) => node.parentNode);
    const placed = new Set<Element>();
    let at = 0;
    for (const node of rows.flatMap(({ nodes }) => nodes)) {
      while (placed.has(standing[at]!)) at++;
      if (standing[at] !== node) member(this.parent, 'insertBefore')(node, standing[at] ?? end);
      placed.add(node);
    }
  }
}
