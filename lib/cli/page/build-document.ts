import { Window } from 'happy-dom';
import type { DefaultTreeAdapterTypes as Tree } from 'parse5';
import { nodesOf, RAW_TEXT } from './parse-html.js';

/** A document in which nothing runs and nothing is fetched. */
export interface BuiltDocument {
  document: Document;
  /** Where each element's start tag is in the source. */
  offsets: Map<Element, number>;
}

/** These would run or fetch something, and say nothing about a form. */
const LEFT_OUT = /^(script|style|link|iframe|frame|object|embed|img|svg|math)$/;
/** The document has its own root, head and body, and could not make an element such as `<o:p>`. */
const BECOMES_DIV = /^(html|body|head)$|[^a-z\d-]/;
/** A plain name that is no event handler's. */
const KEPT_ATTRIBUTE = /^(?!on)[a-z][\w-]*$/;

/** The part of the source in which `</form>` would be no end tag of the page: a comment, a script or an attribute. */
function inertPartOf(node: Tree.ChildNode) {
  if (node.nodeName === '#comment') return node.sourceCodeLocation;
  if (!('tagName' in node)) return undefined;
  const isInert = RAW_TEXT.test(node.tagName) || node.tagName === 'template';
  return isInert ? node.sourceCodeLocation : node.sourceCodeLocation?.startTag;
}

function formEndTags(tree: Tree.Document, html: string): number[] {
  const inert = [...nodesOf(tree)].flatMap((node) => inertPartOf(node) ?? []);
  return [...html.matchAll(/<\/form[\s/>]/gi)]
    .map(({ index }) => index)
    .filter((at) => !inert.some(({ startOffset, endOffset }) => at > startOffset && at < endOffset));
}

/** A form owns every control up to its end tag, even where the tree has closed it long before. */
function adoptMisnested({ document, offsets }: BuiltDocument, endTags: number[]): void {
  const controls = [...document.querySelectorAll('input,select,textarea,button')];
  for (const form of document.querySelectorAll('form')) {
    const start = offsets.get(form)!;
    const end = endTags.find((at) => at > start) ?? Infinity;
    for (const control of controls) {
      const at = offsets.get(control)!;
      if (at < start || at > end || control.closest('form') || control.hasAttribute('form')) continue;
      const label = control.closest('label');
      form.append(label && !label.contains(form) ? label : control);
    }
  }
}

/**
 * Copies a parsed page into a document that the library can bind. parse5 builds the tree, because happy-dom's own
 * parser misplaces what old pages are full of: forms and templates inside tables.
 */
export function buildDocument(tree: Tree.Document, html: string): BuiltDocument {
  const document = new Window().document as unknown as Document;
  const offsets = new Map<Element, number>();
  const copy = (from: Tree.ParentNode, to: ParentNode) => {
    for (const node of from.childNodes) {
      if (node.nodeName === '#text') to.append((node as Tree.TextNode).value);
      if (!('tagName' in node) || LEFT_OUT.test(node.tagName)) continue;
      const element = document.createElement(BECOMES_DIV.test(node.tagName) ? 'div' : node.tagName);
      for (const { name, value } of node.attrs)
        if (KEPT_ATTRIBUTE.test(name)) element.setAttribute(name, value);
      offsets.set(element, node.sourceCodeLocation?.startOffset ?? -1);
      if ('content' in node) copy(node.content, (element as HTMLTemplateElement).content);
      else copy(node, element);
      to.append(element);
    }
  };
  copy(tree, document.body);
  adoptMisnested({ document, offsets }, formEndTags(tree, html));
  return { document, offsets };
}
