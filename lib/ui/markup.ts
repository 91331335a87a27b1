/** An element as data, which can become a DOM element or HTML text. Strings among the children are text. */
export interface Markup {
  tag: string;
  attributes: Record<string, unknown>;
  children: Child[];
}

type Child = Markup | Element | string | false | undefined;

const VOID_TAG = /^(input|br)$/;
const escapeHtml = (text: string) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function h(tag: string, attributes: Markup['attributes'] = {}, ...children: Child[]): Markup {
  return { tag, attributes, children };
}

function attributesOf({ attributes }: Markup): { name: string; value: string }[] {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== false);
  return given.map(([name, value]) => ({ name, value: value === true ? '' : `${value}` }));
}

export function toElement<E extends HTMLElement = HTMLElement>(page: Document, markup: Markup): E {
  const element = page.createElement(markup.tag);
  const parent = markup.tag === 'template' ? (element as HTMLTemplateElement).content : element;
  for (const { name, value } of attributesOf(markup)) element.setAttribute(name, value);
  for (const child of markup.children)
    if (child) parent.append(typeof child === 'object' && 'tag' in child ? toElement(page, child) : child);
  return element as E;
}

function startTag(markup: Markup): string {
  const attributes = attributesOf(markup).map(({ name, value }) =>
    value || name === 'value' ? `${name}="${escapeHtml(value)}"` : name,
  );
  return `<${[markup.tag, ...attributes].join(' ')}>`;
}

/** Indented HTML, fit for a developer to keep. */
export function toHtml(child: Child, indent = ''): string {
  if (!child) return '';
  if (typeof child === 'string') return indent + escapeHtml(child);
  if (!('tag' in child)) return indent + child.outerHTML;
  const open = indent + startTag(child);
  const children = child.children.filter(Boolean);
  if (VOID_TAG.test(child.tag)) return open;
  if (children.every((each) => typeof each === 'string'))
    return `${open}${children.map((each) => toHtml(each)).join('')}</${child.tag}>`;
  return [open, ...children.map((each) => toHtml(each, `${indent}  `)), `${indent}</${child.tag}>`].join(
    '\n',
  );
}
