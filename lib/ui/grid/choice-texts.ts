import type { BindingOptions } from '../../binding/options.js';
import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import type { Choice, ChoiceOptions, Field, LookupPage, LookupQuery } from '../../model/field.js';
import { observe, read } from '../../model/observe/observe.js';
import { isText } from '../../model/values/value-types.js';
import { joinPath, readPath, type Step } from '../../model/paths.js';

/** The one question that is put to a function which answers with a promise. */
const OWN_FUNCTION = '';

/** The texts of a column's choices, from its list, its function or its lookup on the server. */
export class ChoiceTexts {
  readonly #options: ChoiceOptions | undefined;
  /** By value, as far as the answers have come. */
  readonly #answered = new Map<string, string>();
  /** By text, the values that have it. */
  readonly #named = new Map<string, Set<string>>();
  /** By question: undefined once its answer has come. */
  readonly #asked = new Map<string, Promise<void> | undefined>();
  /** A cell that shows a text follows the count of answers. */
  readonly #state = observe({ answers: 0, isCutShort: false });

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
    const { from } = this.#options;
    read(this.#state, 'answers');
    if (typeof from === 'string' && this.lookup && !this.#answered.has(value)) {
      // The first answer mostly has them all. Only what it lacks is asked for one by one.
      void this.#askServer(record, this.#state.isCutShort ? { value, search: value } : {});
    }
    return (
      this.#answered.get(value) ?? this.#listed(record).find((choice) => `${choice.value}` === value)?.text
    );
  }

  /** Asks the server's lookup for some texts. Undefined where there is nothing to wait for. */
  learn(texts: string[], record: object | undefined): Promise<void> | undefined {
    if (!this.#isOnServer) return undefined;
    const first = this.#askServer(record, {});
    if (first) return first.then(() => this.learn(texts, record));
    const searches = this.#state.isCutShort ? texts.map((search) => this.#askServer(record, { search })) : [];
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

  #askServer(record: object | undefined, narrowing: LookupQuery): Promise<void> | undefined {
    const { dependsOn } = this.#options!;
    const parent = dependsOn && readPath(record, [...this.steps.slice(0, -1), dependsOn]);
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
        this.#named.set(text, (this.#named.get(text) ?? new Set<string>()).add(`${value}`));
      }
      if (more) this.#state.isCutShort = true;
      this.#state.answers++;
    };
    const answering = ask()
      .then(take, console.error)
      .finally(() => this.#asked.set(question, undefined));
    this.#asked.set(question, answering);
    return answering;
  }
}
