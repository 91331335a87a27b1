import { readFileSync } from 'node:fs';
import { controlsOf } from '../../binding/controls/find-controls.js';
import { buildDocument, type BuiltDocument } from './build-document.js';
import { CliError } from '../cli-error.js';
import { sourceOf, withInsertion, type PageSource } from './page-source.js';
import { missingEndTag, parseHtml, startOfHead } from './parse-html.js';

/** An HTML file, as its source and as a document. */
export interface HtmlPage extends BuiltDocument {
  source: PageSource;
  /** The offset in the source at which the head's content starts. */
  headStart: number;
}

/** Reads a page, and closes what it leaves open by writing `<iframe />` or `<script />`. */
export function readPage(file: string): HtmlPage {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new CliError(
      `Cannot read ${file} (${(error as NodeJS.ErrnoException).code}). Give the path of an HTML file.`,
    );
  }
  let source = sourceOf(bytes);
  for (let endTag = missingEndTag(source.text); endTag; endTag = missingEndTag(source.text)) {
    source = withInsertion(source, endTag);
  }
  const tree = parseHtml(source.text);
  return { ...buildDocument(tree, source.text), source, headStart: startOfHead(tree) };
}

/** The form that a selector names, or else the one with the most controls. */
export function formOf({ document }: HtmlPage, file: string, selector?: string): HTMLFormElement {
  const size = (form: HTMLElement) => controlsOf(form).filter(({ isEditor }) => isEditor).length;
  const [form] = [...document.querySelectorAll<HTMLFormElement>(selector ?? 'form')].sort(
    (a, b) => size(b) - size(a),
  );
  if (!form)
    throw new CliError(
      selector ? `Nothing in ${file} matches --form ${selector}.` : `${file} has no <form>.`,
    );
  return form;
}

/** The elements of a kind that belong to a form, those that name it with `form=` too. */
export function elementsOf(form: HTMLFormElement, selector: string): HTMLInputElement[] {
  return [...form.ownerDocument.querySelectorAll<HTMLInputElement>(selector)].filter((element) => {
    const owner = element.getAttribute('form');
    return owner === null ? form.contains(element) : owner === form.getAttribute('id');
  });
}
