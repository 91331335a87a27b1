import { all, ancestry, contains, member, pageOf } from '../dom.js';

const TOGGLES = '[data-bs-toggle],[data-toggle],[role=tab],[role=tab] a,[aria-expanded=false]';
const TARGET_ATTRIBUTES = ['data-bs-target', 'data-target', 'href'];
/** The class of each thing that Bootstrap can show with no button, and its plugin. */
const PLUGINS = { modal: 'Modal', collapse: 'Collapse', offcanvas: 'Offcanvas' };
/** A transition may hide the control for so long, and a modal takes the focus for itself at the end of it. */
const TRANSITION_MS = 1000;
const POLL_MS = 40;

interface BootstrapGlobals {
  bootstrap?: Record<string, { getOrCreateInstance?(element: Element, options: object): { show(): void } }>;
  jQuery?(element: Element): Record<string, ((command: string) => void) | undefined>;
}

function pointsAt(toggle: Element, panel: HTMLElement): boolean {
  const selects = (name: string) => {
    try {
      return member(panel, 'matches')(toggle.getAttribute(name) ?? '');
    } catch {
      // It is an address, or missing.
      return false;
    }
  };
  const controlled = toggle.getAttribute('aria-controls')?.split(' ');
  return controlled?.includes(member(panel, 'id')) || TARGET_ATTRIBUTES.some(selects);
}

/** A plugin comes before a button, which may do more, as a "New" that opens a modal does. */
function showByPlugin(panel: HTMLElement): boolean {
  const [name, className] =
    Object.entries(PLUGINS).find(([each]) => member(panel, 'classList').contains(each)) ?? [];
  if (!name) return false;
  const { bootstrap, jQuery } = pageOf(panel).defaultView as BootstrapGlobals;
  const instance = bootstrap?.[className!]?.getOrCreateInstance?.(panel, { toggle: false });
  const wrapped = jQuery?.(panel);
  if (instance) instance.show();
  else wrapped?.[name]?.('show');
  return !!(instance ?? wrapped?.[name]);
}

function showByToggle(panel: HTMLElement): boolean {
  // The last, because a tab that is a list item leaves the work to the link within it.
  const toggle = all(member(panel, 'getRootNode')() as ParentNode, TOGGLES).findLast((each) =>
    pointsAt(each, panel),
  );
  // It must neither submit the form nor scroll the page.
  toggle?.addEventListener('click', (event) => event.preventDefault(), { once: true });
  toggle?.click();
  return !!toggle;
}

/** Returns whether the panel was hidden, and is now on its way. */
function show(panel: HTMLElement): boolean {
  const matches = member(panel, 'matches');
  if (matches('details')) panel.setAttribute('open', '');
  else if (matches('dialog:not([open])')) (panel as HTMLDialogElement).showModal();
  else {
    const style = pageOf(panel).defaultView?.getComputedStyle(panel);
    const isHidden = style?.display === 'none' || style?.visibility === 'hidden';
    return isHidden && (showByPlugin(panel) || showByToggle(panel));
  }
  return false;
}

/** Opens the tabs, collapses, modals and `<details>` that hide an element, and has `focus` put the focus there. */
export function revealAndFocus(element: HTMLElement, focus: () => void): void {
  const page = pageOf(element);
  const focusedBefore = page.activeElement;
  const panels = ancestry(element).slice(1).reverse().filter(show);
  focus();
  if (!panels.length) return;
  const end = Date.now() + TRANSITION_MS;
  const keepFocus = () => {
    const focused = page.activeElement!;
    // Anywhere else, it has arrived, or the person has moved on.
    if (focused !== element && (focused === focusedBefore || contains(focused, element))) focus();
    if (Date.now() < end) setTimeout(keepFocus, POLL_MS);
  };
  // From the person's next key or click, the focus is theirs.
  const stop = () => {
    focus = () => {};
  };
  for (const type of ['keydown', 'pointerdown'])
    page.addEventListener(type, stop, { capture: true, once: true });
  setTimeout(keepFocus, POLL_MS);
}
