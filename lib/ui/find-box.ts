import { create, ours, Teardown, uniqueId } from '../binding/dom.js';
import { describe } from '../model/declare/describe.js';
import { getterOf } from '../model/paths.js';
import { isSecretName } from '../model/convention/secrets.js';
import { isText } from '../model/values/value-types.js';
import type { RecordBinder } from '../records/editor/record-binder.js';
import { scalarsOf } from '../store/query.js';
import type { Key } from '../store/store.js';
import { messageOf } from '../validation/issue.js';
import { say } from '../validation/messages.js';

/** What `new FindBox` takes. */
export interface FindOptions<T> {
  /** A record as it is listed. Default: its first three texts. */
  text?(record: T): string;
}

const MOST_SHOWN = 10;
const SEARCH_DELAY = 150;

/** Makes an input search a record editor's store as the person types, and load the record that is chosen. */
export class FindBox<T extends object> {
  readonly #teardown = new Teardown();
  readonly #input: HTMLInputElement;
  readonly #binder: RecordBinder<T>;
  readonly #list: HTMLElement;
  readonly #text: (record: T) => string;
  #found: T[] = [];
  #active = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Counts the searches, so that a slow answer to an earlier one is dropped. */
  #searchCount = 0;

  constructor(input: HTMLInputElement, binder: RecordBinder<T>, options: FindOptions<T> = {}) {
    const teardown = this.#teardown;
    const texts = scalarsOf(describe(binder.Model))
      .filter(([path, field]) => isText(field) && !field.references && !isSecretName(path))
      .map(([path]) => getterOf(path));
    this.#input = input;
    this.#binder = binder;
    this.#text =
      options.text ??
      ((record) =>
        texts
          .map((get) => get(record))
          .filter(Boolean)
          .slice(0, 3)
          .join(' · '));
    this.#list = create(input, 'ul', {
      id: uniqueId(),
      className: 'formbinding-found',
      role: 'listbox',
      ariaLabel: say('found', 'Records found'),
      hidden: true,
    });
    ours.add(input);
    input.after(this.#list);
    teardown.add(() => this.#close());
    teardown.add(() => this.#list.remove());
    const attributes = {
      role: 'combobox',
      autocomplete: 'off',
      'aria-autocomplete': 'list',
      'aria-controls': this.#list.id,
      'aria-expanded': false,
    };
    for (const [name, value] of Object.entries(attributes)) teardown.attribute(input, name, value);
    teardown.listen(input, 'input', () => {
      this.#close();
      if (input.value.trim()) this.#timer = setTimeout(() => void this.#search(), SEARCH_DELAY);
    });
    teardown.listen(input, 'keydown', (event: KeyboardEvent) => this.#onKey(event));
    teardown.listen(input, 'blur', () => this.#close());
    teardown.listen(this.#list, 'mousedown', (event) => {
      event.preventDefault();
      void this.#choose([...this.#list.children].indexOf(event.target as Element));
    });
  }

  dispose(): void {
    this.#teardown.run();
  }

  async #search(): Promise<void> {
    this.#searchCount++;
    const search = this.#searchCount;
    let note = say('noneFound', 'Nothing found');
    const found = await this.#binder.store
      .find({ search: this.#input.value, limit: MOST_SHOWN })
      .catch((error: unknown) => {
        note = messageOf(error);
        return [];
      });
    if (search !== this.#searchCount) return;
    this.#found = found;
    const option = (text: string) =>
      create(this.#input, 'li', { id: uniqueId(), role: 'option', ariaDisabled: `${!found.length}` }, text);
    this.#list.replaceChildren(...(found.length ? found.map(this.#text) : [note]).map(option));
    this.#list.hidden = false;
    this.#input.ariaExpanded = 'true';
    this.#activate(0);
  }

  #activate(index: number): void {
    const options = [...this.#list.children];
    this.#active = (index + options.length) % options.length;
    for (const [at, option] of options.entries()) option.ariaSelected = `${at === this.#active}`;
    this.#input.setAttribute('aria-activedescendant', options[this.#active]!.id);
  }

  #close(): void {
    clearTimeout(this.#timer);
    this.#searchCount++;
    this.#found = [];
    this.#list.hidden = true;
    this.#input.setAttribute('aria-expanded', 'false');
    this.#input.removeAttribute('aria-activedescendant');
  }

  async #choose(index: number): Promise<void> {
    const record = this.#found[index];
    if (!record) return;
    this.#close();
    if (await this.#binder.load(record as Key)) this.#input.value = '';
  }

  /** Enter before the list has come opens the record if there is only one. */
  async #openOnlyMatch(): Promise<void> {
    await this.#search();
    if (this.#found.length === 1) await this.#choose(0);
  }

  #onKey(event: KeyboardEvent): void {
    const isOpen = !this.#list.hidden;
    if (event.isComposing) return;
    if (event.key === 'Enter') {
      clearTimeout(this.#timer);
      if (isOpen) void this.#choose(this.#active);
      else void this.#openOnlyMatch();
    } else if (event.key === 'Escape') {
      // In this box Esc must never reach the editor, where it would undo the record.
      if (!isOpen) this.#input.value = '';
      this.#close();
    } else if (isOpen && /^Arrow(Up|Down)$/.test(event.key))
      this.#activate(this.#active + (event.key === 'ArrowUp' ? -1 : 1));
    else return;
    event.preventDefault();
  }
}
