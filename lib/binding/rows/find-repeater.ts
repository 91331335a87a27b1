import { matchNames } from '../../model/convention/match-names.js';
import { rowIndexes, type Unwrapped } from '../../model/convention/row-indexes.js';
import { read } from '../../model/observe/observe.js';
import type { Control } from '../controls/control.js';
import { all, contains, member } from '../dom.js';
import type { Container } from '../matching/container.js';
import { renumbered } from './renumber.js';
import { Repeater } from './repeater.js';

/** A number far beyond any form's size is no row's place, and must not make a list that long. */
const MOST_ROWS = 10_000;
/** The ending of an id such as `ordersTemplate` or `order-row-tpl`. */
const TEMPLATE_SUFFIX = /[-_]?(row[-_]?)?(template|tpl)$/i;
const EDITORS = 'input:not([type=hidden],[type=button],[type=submit]),select,textarea';

/** Kept by the page, not by a binding, so that binding again finds the rows that are there. */
const repeaters = new WeakMap<Element, Repeater>();

/** The controls whose names put them in a row of a list, by its index. The result has gaps where the page has. */
export function controlsByRow(list: Container, controls: Control[], spellings: Unwrapped): Control[][] {
  const rows: Control[][] = [];
  const names = controls.map(({ name, id, element }) => element.getAttribute('data-bind-to') ?? (name || id));
  rowIndexes(list.path, names, spellings).forEach((index, at) => {
    if (index === undefined || !(index < MOST_ROWS)) return;
    rows[index] ??= [];
    rows[index].push(controls[at]!);
  });
  return rows;
}

/** A list's template: named for it, or holding controls that are. */
function templateFor(list: Container, controls: Control[]): HTMLTemplateElement | undefined {
  const templates = controls
    .filter(({ type }) => type === 'template')
    .map(({ element }) => element as unknown as HTMLTemplateElement)
    .filter(({ content }) => content.firstElementChild);
  const named = templates.map((template) => ({
    template,
    id: (template.getAttribute('data-bind-to') ?? template.id).replace(TEMPLATE_SUFFIX, ''),
  }));
  let found: HTMLTemplateElement | undefined;
  matchNames([{ path: list.path, field: list.field! }], named, (_, [first]) => {
    found = first!.template;
  });
  const isWithinRow = list.path.includes('[');
  if (found || isWithinRow) return found;
  const isInFirstRow = (element: Element) => renumbered(element.getAttribute('name')!, [...list.steps, 0]);
  return templates.find(({ content }) => all(content, '[name]').some(isInFirstRow));
}

/** The largest element that has only one row's controls, short of a table's or list's body. */
function elementAround(controls: Control[], root: Element): Element | undefined {
  const first = controls[0]!.element;
  const own = controls.flatMap((control) => (control.isEditor ? control.elements : []));
  const canGrow = ({ parentElement: parent, tagName }: Element) =>
    parent &&
    parent !== root &&
    member(parent, 'localName') !== 'form' &&
    tagName !== 'TR' &&
    tagName !== 'LI' &&
    all(parent, EDITORS).length <= own.length;
  let row: Element = first;
  while (canGrow(row)) row = row.parentElement!;
  return row !== first && own.every((element) => row.contains(element)) ? row : undefined;
}

/** The rows that the markup has, if they count from 0 without a gap and are siblings. */
function rowElements(rows: Control[][], root: Element): Element[] {
  const hasNoGap = rows.length > 0 && Object.keys(rows).length === rows.length;
  if (!hasNoGap || !contains(root, rows[0]![0]!.element)) return [];
  const elements = rows.map((controls) => elementAround(controls, root));
  const areSiblings = elements.every((row) => row && row.parentNode === elements[0]!.parentNode);
  return areSiblings ? (elements as Element[]) : [];
}

function makeRepeater(list: Container, nodes: Element[], template?: HTMLTemplateElement): Repeater {
  const rows = nodes.map((node, index) => ({
    nodes: [node],
    item: read(list.value, index),
    listPath: list.path,
    index,
  }));
  const pattern = template ? [...template.content.children] : nodes.slice(-1);
  return new Repeater((nodes[0] ?? template!).parentElement!, pattern, rows, template);
}

/** Finds or makes the repeater of a list, from its template or from the controls of its rows. */
export function repeaterFor(
  list: Container,
  controls: Control[],
  rows: Control[][],
  root: Element,
): Repeater | undefined {
  const template = templateFor(list, controls);
  const nodes = rowElements(rows, root);
  const key = template ?? nodes[0]?.parentElement;
  if (!key) return undefined;
  const known = repeaters.get(key);
  // A list of values may be that of a repeated name, and `tags[0]` beside it some other control.
  const isDoubtful = !list.field!.model && list.isOpen && read(list.value, 'length') !== nodes.length;
  if (isDoubtful && !known && !template) return undefined;
  // Where another script has added or removed rows, the markup's rows are taken up afresh.
  const isOutdated = !template && nodes.some((node, index) => known?.rows[index]?.nodes[0] !== node);
  const repeater = known && !isOutdated ? known : makeRepeater(list, nodes, template);
  repeaters.set(key, repeater);
  repeater.showList(list);
  return repeater;
}
