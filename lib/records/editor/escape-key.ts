import { all, member, ours, type Teardown } from '../../binding/dom.js';

// Esc belongs first to whatever it closes: a modal, a calendar, a list. Few of those cancel the event, some act only
// when the key comes up, and they have no markup in common. So the page is compared before and after the key.

const STATE_ATTRIBUTES = ['class', 'style', 'open', 'aria-expanded'];

/** What floats above the page, or says that it is open. */
function popUpsOn(page: Document): Element[] {
  const floats = (element: Element) =>
    /absolute|fixed/.test(page.defaultView!.getComputedStyle(element).position);
  return all(page, 'body *').filter(
    (element) =>
      member(element, 'matches')('[open],[aria-expanded=true]') || (isVisible(element) && floats(element)),
  );
}

function isVisible(element: Element): boolean {
  return member(element, 'checkVisibility')({ visibilityProperty: true });
}

/** Text that changes when an element closes, or starts to fade. */
function stateOf(element: Element): string {
  const attributes = STATE_ATTRIBUTES.map(member(element, 'getAttribute'));
  const animations = member(element, 'getAnimations')();
  return JSON.stringify([isVisible(element), animations.length, ...attributes]);
}

/** The presses that an editor has taken. One around it must not take them too. */
const taken = new WeakSet<Event>();

/** Runs an editor's command for Esc when the key comes up, unless it has closed something by then. */
export class EscapeKey {
  readonly #view: Window;
  /** From the key's going down: what tells whether a pop-up has closed since, and the command if there is one. */
  #press: { hasClosedPopUp(): boolean; command?: () => void } | undefined;

  constructor(view: Window, teardown: Teardown, isMeantForEditor: (event: KeyboardEvent) => boolean) {
    this.#view = view;
    teardown.listen(view, 'keydown', (event: KeyboardEvent) => {
      if (event.repeat) return;
      this.#forget();
      if (event.key === 'Escape' && isMeantForEditor(event)) this.#notePopUps();
    });
    teardown.add(() => this.#forget());
  }

  /** Takes a `keydown` of Esc. It is not cancelled, because the browser would then leave a `<dialog>` open. */
  defer(event: KeyboardEvent, command: () => void): void {
    if (!this.#press || event.repeat || taken.has(event)) return;
    taken.add(event);
    const target = event.target as HTMLInputElement;
    // The browser empties a search input. That is all that Esc should do in the library's own, and no use in a field.
    if (target.type === 'search' && target.value) {
      if (ours.has(target)) return;
      event.preventDefault();
    }
    this.#press.command = command;
    // Added now, it runs after the page's own listeners.
    this.#view.addEventListener('keyup', this.#onKeyUp);
  }

  #notePopUps(): void {
    const popUps = popUpsOn(this.#view.document);
    const states = () => popUps.map(stateOf).join();
    const before = states();
    this.#press = { hasClosedPopUp: () => states() !== before };
  }

  readonly #onKeyUp = ({ key }: KeyboardEvent): void => {
    if (key !== 'Escape') return;
    const press = this.#press!;
    this.#forget();
    if (!press.hasClosedPopUp()) press.command!();
  };

  #forget(): void {
    this.#press = undefined;
    this.#view.removeEventListener('keyup', this.#onKeyUp);
  }
}
