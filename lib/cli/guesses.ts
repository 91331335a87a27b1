import { controlsOf } from '../binding/controls/find-controls.js';
import { controlFor } from '../binding/matching/references.js';
import type { BindingReport } from '../binding/options.js';
import { literal } from './model-source.js';

const IDENTIFIER = /^[\p{L}_$][\p{L}\p{N}_$]*$/u;
/** What a selector can tell a control by, where its name or id alone would find another. */
const TELLING_ATTRIBUTES = ['name', 'type', 'placeholder', 'aria-label'];

/** What finds just this control in the `controls` option: its name, its id, or else a selector. */
function referenceTo(element: Element, root: HTMLElement): string | undefined {
  const selectors = TELLING_ATTRIBUTES.filter((name) => element.hasAttribute(name)).map(
    (name) => `${element.localName}[${name}=${JSON.stringify(element.getAttribute(name))}]`,
  );
  const controls = controlsOf(root);
  const findsIt = (reference: string) =>
    controlFor(root, reference, controls)?.elements.includes(element as HTMLInputElement);
  return [element.getAttribute('name') ?? '', element.id, ...selectors].filter(Boolean).find(findsIt);
}

/** A report's guesses as a `controls` option to paste, or nothing if it has none. */
export function guessesAsOption({ bound }: BindingReport, rootSelector: string): string | undefined {
  const entries = bound
    .filter(({ rule }) => rule === 'guess')
    .map(({ path, elements }) => {
      const element = elements[0]!;
      const reference = referenceTo(element, element.closest(rootSelector) ?? element.ownerDocument.body);
      const key = IDENTIFIER.test(path) ? path : literal(path);
      return reference
        ? `    ${key}: ${literal(reference)},`
        : `    // ${key}: give its <${element.localName}> a name or an id`;
    });
  return entries.length ? ['  controls: {', ...entries, '  },'].join('\n') : undefined;
}
