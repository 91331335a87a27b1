import { parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';

/** Text to be put into a page's source. */
export interface Insertion {
  /** The offset in the source as it was read. */
  at: number;
  text: string;
}

/** Elements whose content is not markup. HTML ignores the slash in `<iframe />`, and reads on to an end tag. */
export const RAW_TEXT = /^(iframe|script|style|textarea|title|noscript|noembed|noframes|xmp)$/;

/** Parses as a browser does, and notes where each node stands in the source. */
export function parseHtml(html: string): Tree.Document {
  return parse(html, { sourceCodeLocationInfo: true });
}

/** Every node below a parent, in order, but for what is in templates. */
export function* nodesOf(parent: Tree.ParentNode): Generator<Tree.ChildNode> {
  const waiting = parent.childNodes.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    yield node;
    if ('childNodes' in node) waiting.push(...node.childNodes.toReversed());
  }
}

/** Whether an element is written as `<iframe />`, and so swallows the page to its end, or to the next of its kind. */
function swallowsPage(element: Tree.Element, html: string): boolean {
  const { startTag, endTag } = element.sourceCodeLocation ?? {};
  const isHtml = element.namespaceURI.endsWith('/xhtml');
  if (!isHtml || !RAW_TEXT.test(element.tagName) || !startTag) return false;
  if (!html.endsWith('/>', startTag.endOffset)) return false;
  const content = html.slice(startTag.endOffset, endTag?.startOffset);
  return !endTag || content.toLowerCase().includes(`<${element.tagName}`);
}

/** The end tag that the first such element lacks. */
export function missingEndTag(html: string): Insertion | undefined {
  for (const node of nodesOf(parseHtml(html))) {
    if ('tagName' in node && swallowsPage(node, html)) {
      return { at: node.sourceCodeLocation!.startTag!.endOffset, text: `</${node.tagName}>` };
    }
  }
  return undefined;
}

/** Where the head's content starts. A page may leave out the tags of its head and its root, and its doctype. */
export function startOfHead(tree: Tree.Document): number {
  let start = 0;
  for (const node of nodesOf(tree)) {
    if (node.nodeName === '#documentType') start = node.sourceCodeLocation!.endOffset;
    if ('tagName' in node) start = node.sourceCodeLocation?.startTag?.endOffset ?? start;
    if (node.nodeName === 'head') break;
  }
  return start;
}
