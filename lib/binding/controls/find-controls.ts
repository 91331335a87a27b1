import { all, member, ours } from '../dom.js';
import { Control, isTickable, type Input, type LabelFinder } from './control.js';
import { widgetSelector } from './kinds.js';

/** The elements that are controls, change one, or could show a value. */
export const CANDIDATES = 'input,select,textarea,option,template,[id],[name],[data-bind-to]';
/** The candidates that a form's `elements` leaves out. */
const UNLISTED =
  ':is(template,[id],[name],[data-bind-to]):not(input,select,textarea,output,button,fieldset,object,option)';

const BUTTON_TYPES = ['submit', 'button', 'reset', 'image'];
const OUTPUT_TAG = /^(output|progress|meter)$/;
const TEXT_TAG = /^(span|div|td|dd|p|li|b|i|em|strong|small|time|pre|code|h\d|label)$/;

/** The `type` of the control that an element is, where no widget has it. */
function nativeTypeOf(element: Input): string | undefined {
  const tag = element.localName;
  if (tag === 'input' || tag === 'select' || tag === 'textarea') {
    const { type } = element;
    return BUTTON_TYPES.includes(type) ? undefined : type;
  }
  if (tag === 'template') return tag;
  if ((element.constructor as { formAssociated?: boolean }).formAssociated) return 'custom';
  if (tag === 'fieldset') return element.querySelector(':scope > :not(legend)') ? undefined : 'display';
  const holdsOnlyText = TEXT_TAG.test(tag) && !element.firstElementChild && !element.hasAttribute('for');
  return holdsOnlyText || OUTPUT_TAG.test(tag) ? 'display' : undefined;
}

/** The control that one element is, if it is one. */
export function controlOf(element: Input): Control | undefined {
  const type = element.matches(widgetSelector('selector')) ? 'widget' : nativeTypeOf(element);
  return type ? new Control(element, type) : undefined;
}

/** Searches for labels only when the first is asked for, which most forms never do. */
function labelFinder(search: (selector: string) => Element[]): LabelFinder {
  let byId: Map<string | null, Element> | undefined;
  return (id) => {
    // Reversed, so that the first of an element's labels stands.
    byId ??= new Map(
      search('label[for]')
        .reverse()
        .map((label) => [label.getAttribute('for'), label]),
    );
    return byId.get(id);
  };
}

/** Makes controls of elements, and one control of the radios or checkboxes that share a name. */
function toControls(
  elements: Iterable<Element>,
  widgets: Element[],
  findLabel: LabelFinder,
  hasDrawings: boolean,
): Control[] {
  const drawn = widgetSelector('drawn');
  const wrapped = widgetSelector('wrapped');
  const widgetSet = new Set(widgets);
  const isWidgetsOwn = (element: Element) =>
    widgets.some((widget) => widget !== element && widget.contains(element)) ||
    (hasDrawings && element.closest(drawn) && !element.matches(wrapped));
  const controls: Control[] = [];
  const groups = new Map<string, Control>();
  for (const element of elements as Iterable<Input>) {
    if (ours.has(element) || isWidgetsOwn(element)) continue;
    const type = widgetSet.has(element) ? 'widget' : nativeTypeOf(element);
    if (!type) continue;
    const control = new Control(element, type, findLabel);
    if (isTickable(type) && control.name) {
      const group = groups.get(type + control.name);
      if (group && group.element.form === element.form) {
        group.elements.push(element);
        if (group.id !== element.id) group.id = '';
        continue;
      }
      groups.set(type + control.name, control);
    }
    controls.push(control);
  }
  return controls;
}

/** The controls within a root. A form also has those that stand outside it, by `form=` or by misnesting. */
export function controlsOf(root: HTMLElement): Control[] {
  const collection = member<HTMLFormControlsCollection | undefined>(root, 'elements');
  // A form's collection is much slower to iterate than to index.
  const listed: Element[] = [];
  for (let at = 0, count = collection?.length ?? 0; at < count; at++) listed.push(collection![at]!);
  const widgets = all(root, widgetSelector('selector'));
  const others = [...all(root, collection ? UNLISTED : CANDIDATES), ...widgets];
  const findLabel = labelFinder((selector) => all(member(root, 'getRootNode')() as ParentNode, selector));
  const hasDrawings = all(root, widgetSelector('drawn')).length > 0;
  return toControls(
    others.length ? new Set([...listed, ...others]) : listed,
    widgets,
    findLabel,
    hasDrawings,
  );
}

/** The controls among some elements of a root, such as a row's. The rest of the page is not looked at. */
export function controlsAmong(elements: Element[], root: HTMLElement): Control[] {
  const matching = (selector: string) => elements.filter((element) => element.matches(selector));
  // The root is asked last: after a change, any look at a form makes the browser list all its controls again.
  const isOtherForms = (element: Element) =>
    element.hasAttribute('form') && (element as Input).form !== root && !!member(root, 'elements');
  const own = elements.filter((element) => !isOtherForms(element));
  return toControls(
    own,
    matching(widgetSelector('selector')),
    labelFinder(matching),
    matching(widgetSelector('drawn')).length > 0,
  );
}
