import { Window } from 'happy-dom';
import { parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';

/** These would run or fetch something, and say nothing about a form. */
const LEFT_OUT = /^(script|style|link|iframe|frame|object|embed|img|svg|math)$/;

/**
 * Parses HTML as a browser does, into a document that the library can bind. parse5 builds the tree, because
 * happy-dom's own parser misplaces what old pages are full of: forms and templates inside tables.
 */
export function buildDocument(html: string): Document {
  const page = new Window().document as unknown as Document;
  const offsets = new Map<Element, number>();
  const copy = (from: Tree.ParentNode, to: ParentNode) => {
    for (const node of from.childNodes) {
      if (node.nodeName === '#text') to.append((node as Tree.TextNode).value);
      if (!('tagName' in node) || LEFT_OUT.test(node.tagName)) continue;
      const element = page.createElement(
        /^(html|body|head)$|[^a-z\d-]/.test(node.tagName) ? 'div' : node.tagName,
      );
      for (const { name, value } of node.attrs)
        if (/^(?!on)[a-z][\w-]*$/.test(name)) element.setAttribute(name, value);
      offsets.set(element, node.sourceCodeLocation?.startOffset ?? -1);
      if ('content' in node) copy(node.content, (element as HTMLTemplateElement).content);
      else copy(node, element);
      to.append(element);
    }
  };
  copy(parse(html, { sourceCodeLocationInfo: true }), page.body);

  // A form owns every control up to its end tag, even where the tree has closed it long before.
  const controls = [...page.querySelectorAll('input,select,textarea')];
  for (const form of page.querySelectorAll('form')) {
    const start = offsets.get(form)!;
    const length = html.slice(start).search(/<\/form|$/i);
    for (const control of controls) {
      const at = offsets.get(control)! - start;
      if (at > 0 && at < length && !control.closest('form') && !control.hasAttribute('form'))
        form.append(control.closest('label') ?? control);
    }
  }
  return page;
}
