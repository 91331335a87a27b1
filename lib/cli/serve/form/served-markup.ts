import { SERVED_FORM } from '../../../app/form-plan.js';
import { isTickable, labelText } from '../../../binding/controls/control.js';
import { localeOf } from '../../../binding/dom.js';
import { insertInto } from '../../page/page-source.js';
import type { Insertion } from '../../page/parse-html.js';
import { escapeHtml, OWN_PATH } from '../assets.js';
import { languageOf, scriptsOf } from '../language.js';
import { POST_PATH, postedNameOf, submitButtonsOf } from './posted-values.js';
import type { ServedForm } from './served-form.js';

type Attributes = Record<string, string>;

/** Attributes for an element of the page, which take the place of its own. */
interface Change {
  element: Element;
  attributes: Attributes;
}

function attributesText(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeHtml(value)}"`)
    .join('');
}

/** They go first in the page, where nothing that it leaves open can swallow them. Its `<base>` must not move them. */
function scriptTags({ plan, form }: ServedForm, request: Request): string {
  const { origin } = new URL(request.url);
  const base = origin + OWN_PATH;
  const script = (name: string, attributes: Attributes = {}) =>
    `<script${attributesText({ src: base + name, ...attributes })}></script>`;
  return [
    `<link${attributesText({ rel: 'stylesheet', href: `${base}style.css` })}>`,
    ...scriptsOf(languageOf(request, localeOf(form))).map((name) => script(name)),
    script('formbinding.min.js'),
    script('formbinding-ui.min.js'),
    script('serve/page.js', { defer: '', 'data-plan': JSON.stringify(plan) }),
  ].join('');
}

/** Sends the form here when no script handles it, in place of its old action. */
function redirections({ form }: ServedForm, origin: string): Change[] {
  const sending = {
    action: origin + POST_PATH,
    method: 'post',
    enctype: 'application/x-www-form-urlencoded',
    target: '_self',
  };
  // Beside a button that uses the form's action, one with an action of its own is for something else.
  const buttons = submitButtonsOf(form);
  const plain = buttons.filter((button) => !button.hasAttribute('formaction'));
  const senders = plain.length ? plain : buttons.slice(0, 1);
  const overrides = senders.map((element) => {
    const entries = Object.entries(sending).map(([name, value]) => [`form${name}`, value]);
    return {
      element,
      attributes: Object.fromEntries(entries.filter(([name]) => element.hasAttribute(name!))),
    };
  });
  return [
    { element: form, attributes: { ...sending, 'accept-charset': 'UTF-8', [SERVED_FORM]: '' } },
    ...overrides,
  ];
}

/** A browser posts nothing for a control with no name, and "on" for every radio or box with no value. */
function missingNamesAndValues({ columns }: ServedForm): Change[] {
  const changes: Change[] = [];
  for (const column of columns) {
    for (const { elements } of column.controls) {
      elements.forEach((element, index) => {
        const attributes: Attributes = {};
        if (column.attribute === 'id') attributes.name = postedNameOf(column);
        const isInGroup = elements.length > 1 || element.name?.endsWith('[]');
        if (isInGroup && isTickable(element.type) && !element.hasAttribute('value')) {
          attributes.value = labelText(element) || element.id || `${index}`;
        }
        changes.push({ element, attributes });
      });
    }
  }
  return changes;
}

/** The page's own bytes, with the scripts and with what the form needs to be posted without them. */
export function servedMarkup(served: ServedForm, request: Request): Buffer {
  const { origin } = new URL(request.url);
  const { source, offsets, headStart } = served.page;
  const changes = [...redirections(served, origin), ...missingNamesAndValues(served)];
  // Of two attributes with one name the first counts, so these go straight after the tag's name.
  const insertions = changes.map(({ element, attributes }): Insertion => {
    const start = offsets.get(element)!;
    const nameLength = source.text.slice(start, start + 100).search(/[\s/>]/);
    return { at: start + nameLength, text: attributesText(attributes) };
  });
  return insertInto(source, [{ at: headStart, text: scriptTags(served, request) }, ...insertions]);
}
