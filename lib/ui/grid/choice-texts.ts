import { lookupState } from '../../binding/controls/choice-list.js';
import type { BindingOptions } from '../../binding/options.js';
import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import type { Choice, ChoiceOptions, Field, LookupPage, LookupQuery } from '../../model/field.js';
import { append } from '../../model/list-map.js';
import { observe, read } from '../../model/observe/observe.js';
import { untracked } from '../../model/observe/watch.js';
import { isText } from '../../model/values/value-types.js';
import { joinPath, readPath, type Step } from '../../model/paths.js';

/** The one question that is put to a function which answers with a promise. */
const OWN_FUNCTION = '';

/** So many values are asked for at once that the URL stays short. */
const VALUES_AT_ONCE = 100;

/** The texts of a column's choices, from its list, its function or its lookup on the server. */
export class ChoiceTexts {
  /** Whether the lookup has refused or failed to answer. */
  hasFailed = false;
  readonly #options: ChoiceOptions | undefined;
  /** The values whose texts are yet to be asked for, by the value that the lookup depends on. */
  readonly #wanted = new Map<unknown, string[]>();
  readonly #everWanted = new Set<string>();
  #fetching: Promise<void> | undefined;
  /** By value, as far as the answers have come. */
  readonly #answered = new Map<string, string>();
  /** By text, the values that have it. */
  readonly #named = new Map<string, Set<string>>();
  /** By question: undefined once its answer has come. */
  readonly #asked = new Map<string, Promise<void> | undefined>();
  /** A cell that shows a text follows the count of answers. */
  readonly #state = observe({ answers: 0, isCutShort: false });
  /** The values whose texts are from before someone else's change. They show until new ones come. */
  #stale = new Set<string>();
  #edition = untracked(() => lookupState.edition);

  constructor(
    readonly field: Field,
    readonly steps: Step[],
    readonly lookup: BindingOptions['lookup'],
  ) {
    this.#options = choiceOptionsOf(field);
  }

  /** A value's text, if it is known yet. A watcher that asks runs again when it comes. */
  textOf(value: string, record: object): string | undefined {
    if (!this.#options) return undefined;
    read(this.#state, 'answers');
    this.#followEdition();
    if (this.#isOnServer && this.#isMissing(value)) this.#want(value, record);
    return (
      this.#answered.get(value) ?? this.#listed(record).find((choice) => `${choice.value}` === value)?.text
    );
  }

  /** Resolves when all that has been asked for is answered. Undefined where it is already. */
  get answering(): Promise<void> | undefined {
    return this.#fetching ?? this.#asked.get(OWN_FUNCTION);
  }

  /** The values whose texts, as far as those are known, have each of some words in them. */
  valuesContaining(words: string[]): string[] {
    const listed = this.#listed().map(({ value, text }) => [`${value}`, text] as const);
    const texts = [...new Map([...listed, ...this.#answered])];
    return texts
      .filter(([, text]) => words.every((word) => text.toLowerCase().includes(word.toLowerCase())))
      .map(([value]) => value);
  }

  /** Asks the server's lookup for some texts. Undefined where there is nothing to wait for. */
  learn(texts: string[], record: object | undefined): Promise<void> | undefined {
    if (!this.#isOnServer) return undefined;
    this.#followEdition();
    const first = this.#askServer(this.#parentIn(record), {});
    if (first) return first.then(() => this.learn(texts, record));
    const searches = this.#state.isCutShort
      ? texts.map((search) => this.#askServer(this.#parentIn(record), { search }))
      : [];
    return searches.some(Boolean) ? Promise.all(searches).then(() => undefined) : undefined;
  }

  /** The value that has a text, if exactly one has. */
  valueNamed(text: string, record?: object): string | undefined {
    const listed = this.#listed(record).filter((choice) => choice.text === text);
    const values = new Set([...listed.map(({ value }) => `${value}`), ...(this.#named.get(text) ?? [])]);
    return values.size === 1 ? [...values][0] : undefined;
  }

  /** Whether a text that names no one entry is wrong. A number is not taken for a key, which nobody has been shown. */
  refuses(text: string): boolean {
    return this.#isOnServer && (this.#named.has(text) || !isText(this.field));
  }

  get #isOnServer(): boolean {
    return typeof this.#options?.from === 'string' && !!this.lookup;
  }

  #isMissing(value: string): boolean {
    return !this.#answered.has(value) || this.#stale.has(value);
  }

  #followEdition(): void {
    if (!this.#isOnServer || this.#edition === lookupState.edition) return;
    this.#edition = lookupState.edition;
    this.#stale = new Set(this.#answered.keys());
    for (const known of [this.#named, this.#asked, this.#everWanted]) known.clear();
  }

  #parentIn(record: object | undefined): unknown {
    const { dependsOn } = this.#options!;
    return dependsOn && readPath(record, [...this.steps.slice(0, -1), dependsOn]);
  }

  /** The values that are drawn together are asked for together. */
  #want(value: string, record: object): void {
    const parent = this.#parentIn(record);
    const id = `${parent}\0${value}`;
    if (this.#everWanted.has(id)) return;
    this.#everWanted.add(id);
    append(this.#wanted, parent, value);
    this.#fetching ??= Promise.resolve().then(() => this.#fetchWanted());
  }

  async #fetchWanted(): Promise<void> {
    const isMissing = (value: string) => this.#isMissing(value);
    for (const [parent, wanted] of this.#wanted) {
      this.#wanted.delete(parent);
      for (let at = 0; at < wanted.length; at += VALUES_AT_ONCE) {
        const values = wanted.slice(at, at + VALUES_AT_ONCE).filter(isMissing);
        if (values.length) await this.#askServer(parent, { values });
        // A lookup that does not know of `values` answers with its first page.
        const rest = this.#state.isCutShort ? values.filter(isMissing) : [];
        await Promise.all(rest.map((value) => this.#askServer(parent, { value, search: value })));
      }
    }
    this.#fetching = undefined;
  }

  #askServer(parent: unknown, narrowing: LookupQuery): Promise<void> | undefined {
    const query = { ...narrowing, parent };
    return this.#ask(JSON.stringify(query), () =>
      this.lookup!(this.steps.reduce<string>(joinPath, ''), query),
    );
  }

  /** The choices that are known without waiting. */
  #listed(record?: object): Choice[] {
    const options = this.#options;
    if (!options || typeof options.from === 'string') return [];
    if (typeof options.from !== 'function') return toChoices(options.from, options);
    if (!record || this.#asked.has(OWN_FUNCTION)) return [];
    const list = options.from(record);
    if (!(list instanceof Promise)) return list && typeof list === 'object' ? toChoices(list, options) : [];
    void this.#ask(OWN_FUNCTION, async () => ({ choices: toChoices(await list, options) }));
    return [];
  }

  /** Asks each question once, and gives a promise until it is answered. A lookup that fails leaves the keys showing. */
  #ask(question: string, ask: () => Promise<LookupPage>): Promise<void> | undefined {
    if (this.#asked.has(question)) return this.#asked.get(question);
    const take = ({ choices, more }: LookupPage) => {
      for (const { value, text } of choices) {
        this.#answered.set(`${value}`, text);
        this.#stale.delete(`${value}`);
        this.#named.set(text, (this.#named.get(text) ?? new Set<string>()).add(`${value}`));
      }
      this.hasFailed = false;
      if (more) this.#state.isCutShort = true;
      this.#state.answers++;
    };
    const fail = (error: unknown) => {
      this.hasFailed = true;
      console.error(error);
    };
    const answering = ask()
      .then(take, fail)
      .finally(() => this.#asked.set(question, undefined));
    this.#asked.set(question, answering);
    return answering;
  }
}
