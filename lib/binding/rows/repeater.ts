import { append } from '../../model/list-map.js';
import { matchNames } from '../../model/convention/match-names.js';
import { read } from '../../model/observe/observe.js';
import { controlOf, type Control, type Input } from '../controls/page-control.js';
import { all, contains } from '../dom.js';
import { elementsOf, renumber, renumbered } from './renumber.js';
import type { Holder } from '../matching/properties.js';

interface Row {
  nodes: Element[];
  item?: unknown;
  /** The path that its names spell. */
  path?: string;
}

/** Kept by the page, not by a binding, so that binding again finds the rows that are there. */
const repeaters = new WeakMap<Element, Repeater>();

/** The rows of one list on a page. A row stays with its item, and so do its focus and its messages. */
export class Repeater {
  list!: Holder;
  /** How many rows stay, blank, when the list is shorter: as many as the markup came with. */
  readonly #least: number;
  readonly #pattern: Element[];

  constructor(
    /** The element that the rows are in. */
    readonly parent: Element,
    pattern: Element[],
    public rows: Row[],
    readonly template?: Element,
  ) {
    this.#pattern = pattern.map((node) => parent.ownerDocument.importNode(node, true));
    this.#least = template ? 0 : rows.length;
  }

  /** Brings the rows in line with the list. Returns whether any was added, removed or moved. */
  arrange(): boolean {
    const { value, steps, path } = this.list;
    const items = Array.from({ length: (read(value, 'length') as number) ?? 0 }, (_, index) =>
      read(value, index),
    );
    const byItem = new Map<unknown, Row[]>();
    for (const row of this.rows) append(byItem, row.item, row);
    const kept = items.map((item) => byItem.get(item)?.shift());
    const keptRows = new Set(kept);
    // Rows that are free are used again, in order, so that what other scripts attached to them survives.
    const free = this.rows.filter((row) => !keptRows.has(row));
    const rows = kept.map(
      (row): Row =>
        row ?? free.shift() ?? { nodes: this.#pattern.map((node) => node.cloneNode(true) as Element) },
    );
    while (rows.length < this.#least) rows.push(free.shift()!);

    const focused = this.parent.ownerDocument.activeElement as HTMLElement;
    const old = this.rows.flatMap((row) => row.nodes);
    const end = old.length ? old.at(-1)!.nextSibling : (this.template?.nextSibling ?? null);
    let changed = free.length > 0;
    for (const row of free) for (const node of row.nodes) node.remove();
    const standing = old.filter((node) => node.parentNode);
    const placed = new Set<Element>();
    let at = 0;
    rows.forEach((row, index) => {
      // A hidden key that the model does not bind would tell the server that this is still the row it was.
      if (row.item !== items[index] && (row.item !== undefined || !row.path))
        for (const key of elementsOf(row.nodes) as Input[])
          if (key.type === 'hidden' && /[-_[.]id\]?$/i.test(key.name)) key.value = '';
      row.item = items[index];
      if (row.path !== path + index) {
        changed = true;
        renumber(row.nodes, [...steps, index], !row.nodes[0]!.parentNode);
        row.path = path + index;
      }
      for (const node of row.nodes) {
        while (placed.has(standing[at]!)) at++;
        if (standing[at] !== node) this.parent.insertBefore(node, standing[at] ?? end);
        placed.add(node);
      }
    });
    this.rows = rows;
    // Django reads only as many rows as this says.
    const total =
      changed &&
      this.parent.closest('form')?.querySelector<Input>(`[name="${path.replace(/\W/g, '')}-TOTAL_FORMS"]`);
    if (total) total.value = `${rows.length}`;
    if (changed && focused?.isConnected) focused.focus();
    return changed;
  }

  /** The index of the row that holds an element, or -1. */
  indexOf(element: Element): number {
    return this.rows.findIndex(({ nodes }) => nodes.some((node) => node.contains(element)));
  }

  focus(index: number): void {
    const elements = elementsOf((this.rows[index] ?? this.rows.at(-1))?.nodes ?? []) as Input[];
    elements.find((element) => controlOf(element)?.isEditor)?.focus();
  }
}

/** A list's template: named for it, or holding controls that are. */
function templateFor(list: Holder, templates: Control[]): HTMLTemplateElement | undefined {
  const stem = (name: string | null) => name?.replace(/[-_]?(row[-_]?)?(template|tpl)$/i, '') ?? '';
  const named = templates.map(({ element, id }) => ({
    element,
    id: stem(element.getAttribute('data-bind-to') ?? id),
  }));
  let found: Element | undefined;
  matchNames([{ path: list.path, field: list.field! }], named, (_, [first]) => (found = first!.element));
  const holdsRow = ({ element }: Control) =>
    all((element as unknown as HTMLTemplateElement).content, '[name]').some((inner) =>
      renumbered(inner.getAttribute('name')!, [...list.steps, 0]),
    );
  return (found ?? (list.path.includes('[') ? undefined : templates.find(holdsRow)?.element)) as
    HTMLTemplateElement | undefined;
}

/** The element around each row's controls, where those are siblings that hold no other control. */
function rowElements(groups: Control[][], root: Element): Element[] | undefined {
  const rows = groups.map((group) => {
    let row: Element = group[0]!.element;
    const inRow = (node: Element) =>
      all(node, 'input:not([type=hidden],[type=button],[type=submit]),select,textarea').length;
    const own = group.flatMap((control) => (control.isEditor ? control.elements : []));
    // The row is the largest element that has only its controls, short of a table's or list's body.
    while (
      row.parentElement &&
      row.parentElement !== root &&
      !/^(TR|LI)$/.test(row.tagName) &&
      inRow(row.parentElement) <= own.length
    )
      row = row.parentElement;
    return own.every((element) => row.contains(element)) && row !== group[0]!.element ? row : undefined;
  });
  return rows.every((row) => row && row.parentNode === rows[0]!.parentNode) ? (rows as Element[]) : undefined;
}

/** Finds or makes the repeater of a list, from its template or from `groups`, its rows' controls by index. */
export function repeaterFor(
  list: Holder,
  controls: Control[],
  groups: Control[][],
  root: Element,
): Repeater | undefined {
  const template = templateFor(
    list,
    controls.filter(
      ({ type, element }) =>
        type === 'template' && (element as unknown as HTMLTemplateElement).content.firstElementChild,
    ),
  );
  const isWhole =
    groups.length > 0 &&
    Object.keys(groups).length === groups.length &&
    contains(root, groups[0]![0]!.element);
  const nodes = (isWhole && rowElements(groups, root)) || [];
  const key = template ?? nodes[0]?.parentElement;
  let repeater = key && repeaters.get(key);
  // A list of values may be that of a repeated name, and `tags[0]` beside it some other control.
  if (
    !key ||
    (!repeater &&
      !template &&
      !list.field!.model &&
      list.isOpen &&
      read(list.value, 'length') !== nodes.length)
  )
    return undefined;
  // Where another script has added or removed rows, the markup's rows are taken up afresh.
  if (!repeater || (!template && nodes.some((node, index) => repeater!.rows[index]?.nodes[0] !== node))) {
    const rows = nodes.map((node, index) => ({
      nodes: [node],
      item: read(list.value, index),
      path: list.path + index,
    }));
    const pattern = template ? [...template.content.children] : nodes.slice(-1);
    repeaters.set(
      key,
      (repeater = new Repeater(nodes[0]?.parentElement ?? template!.parentElement!, pattern, rows, template)),
    );
  }
  repeater.list = list;
  return repeater;
}
