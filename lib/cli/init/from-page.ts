import { basename, extname } from 'node:path';
import { wordsOf } from '../../model/convention/labels.js';
import { checkBinding } from '../../testing/check-binding.js';
import { elementsOf } from '../page/html-page.js';
import { insertInto } from '../page/page-source.js';
import type { Insertion } from '../page/parse-html.js';
import { escapeHtml } from '../serve/assets.js';
import { identifierOf } from '../serve/form/identifiers.js';
import { readServedForm, type ServedForm } from '../serve/form/served-form.js';
import { languageNameOf } from '../serve/language.js';
import { formClassSource } from './form-class-source.js';
import { assetsOf } from './page-assets.js';
import { templateFiles, type Files } from './templates.js';

const TAGS =
  '<link rel="stylesheet" href="/build/page.css"><script type="module" src="/build/page.js"></script>';
const DECLARED_ENCODING = /(<meta[^>]+charset\s*=\s*["']?\s*)[\w:-]+/i;

/** The element that a path's value is in. */
interface Pair {
  path: string;
  element: Element;
}

/** The ending keeps the name apart from the globals, such as `File`. */
function classNameOf(table: string): string {
  const words = wordsOf(table).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return `${words.join('')}Record`.replace(/\P{ID_Continue}/gu, '').replace(/^(?=\P{ID_Start})/u, '_');
}

function pairsOf({ columns, hidden, form }: ServedForm): Pair[] {
  const inputs = elementsOf(form, 'input[name]').filter(({ type }) => type === 'hidden');
  const groups = [
    ...columns.map(({ property, controls }) => ({
      property,
      elements: controls.map(({ element }) => element),
    })),
    ...hidden.map(({ property, name }) => ({
      property,
      elements: inputs.filter((input) => input.name === name),
    })),
  ];
  return groups.flatMap(({ property, elements }) =>
    elements.map((element, at) => ({ element, path: elements.length > 1 ? `${property}[${at}]` : property })),
  );
}

/** The controls that the convention would not give to their properties. */
function unmatchedPairs(served: ServedForm): Pair[] {
  const { bound } = checkBinding(served.form, served.Model).report;
  const isMatched = ({ path, element }: Pair) =>
    bound.some((entry) => entry.path === path && entry.elements[0]?.outerHTML === element.outerHTML);
  return pairsOf(served).filter((pair) => !isMatched(pair));
}

/** The page in UTF-8, with the application's script, a mark on its form, and `data-bind-to` where that is needed. */
function markupOf(served: ServedForm): string {
  const { source, offsets, headStart } = served.page;
  const attribute = (element: Element, text: string): Insertion => {
    const start = offsets.get(element)!;
    return { at: start + source.text.slice(start).search(/[\s/>]/), text: ` ${text}` };
  };
  const inUtf8 = { ...source, bytes: Buffer.from(source.text), encoding: 'utf-8' };
  const markup = insertInto(inUtf8, [
    { at: headStart, text: TAGS },
    attribute(served.form, 'data-record'),
    ...unmatchedPairs(served).map(({ element, path }) =>
      attribute(element, `data-bind-to="${escapeHtml(path)}"`),
    ),
  ]);
  return markup.toString().replace(DECLARED_ENCODING, '$1utf-8');
}

/** An application that stores what a page's form is sent, in the same table and columns as `serve` does. */
export async function pageFiles(file: string, options: { table?: string; form?: string }): Promise<Files> {
  const table = options.table ?? identifierOf(basename(file, extname(file)));
  const served = readServedForm(file, table, options.form);
  const className = classNameOf(table);
  const inUrl = encodeURIComponent(table).replaceAll("'", '%27');
  const language = languageNameOf(served.form.closest('[lang]')?.getAttribute('lang') ?? '');
  return {
    ...(await assetsOf(served.page, file)),
    ...templateFiles('page', { CLASS_NAME: className, TABLE_NAME: inUrl, LANGUAGE_NAME: language }),
    'src/models.ts': formClassSource(served, className, table),
    'public/index.html': markupOf(served),
  };
}
