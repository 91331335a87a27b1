import type { BindingOptions } from '../../binding/options.js';
import { choiceOptionsOf, toChoices } from '../../model/declare/choices.js';
import type { Choice, ChoiceOptions, Field, LookupPage } from '../../model/field.js';
import { observe, read } from '../../model/observe/observe.js';
import { joinPath, readPath, type Step } from '../../model/paths.js';

/** The one question that is put to a function which answers with a promise. */
const OWN_FUNCTION = '';

/** The texts of a column's choices, from its list, its function or its lookup on the server. */
export class ChoiceTexts {
  readonly #options: ChoiceOptions | undefined;
  /** By value, as far as the answers have come. */
  readonly #answered = new Map<string, string>();
  readonly #asked = new Set<string>();
  /** A cell that shows a text follows the count of answers. */
  readonly #state = observe({ answers: 0, isCutShort: false });

  constructor(
    field: Field,
    readonly steps: Step[],
    readonly lookup: BindingOptions['lookup'],
  ) {
    this.#options = choiceOptionsOf(field);
  }

  /** A value's text, if it is known yet. A watcher that asks runs again when it comes. */
  textOf(value: string, record: object): string | undefined {
    if (!this.#options) return undefined;
    const { from, dependsOn } = this.#options;
    read(this.#state, 'answers');
    if (typeof from === 'string' && this.lookup && !this.#answered.has(value)) {
      const parent = dependsOn && readPath(record, [...this.steps.slice(0, -1), dependsOn]);
      // The first answer mostly has them all. Only what it lacks is asked for one by one.
      const query = this.#state.isCutShort ? { value, parent, search: value } : { parent };
      this.#ask(JSON.stringify(query), () => this.lookup!(this.steps.reduce<string>(joinPath, ''), query));
    }
    return (
      this.#answered.get(value) ?? this.#listed(record).find((choice) => `${choice.value}` === value)?.text
    );
  }

  /** The value that has a text, if exactly one has. */
  valueNamed(text: string, record?: object): string | undefined {
    const answered = [...this.#answered].map(([value, name]) => ({ value, text: name }));
    const named = [...this.#listed(record), ...answered].filter((choice) => choice.text === text);
    const values = [...new Set(named.map(({ value }) => `${value}`))];
    return values.length === 1 ? values[0] : undefined;
  }

  /** The choices that are known without waiting. */
  #listed(record?: object): Choice[] {
    const options = this.#options;
    if (!options || typeof options.from === 'string') return [];
    if (typeof options.from !== 'function') return toChoices(options.from, options);
    if (!record || this.#asked.has(OWN_FUNCTION)) return [];
    const list = options.from(record);
    if (!(list instanceof Promise)) return list && typeof list === 'object' ? toChoices(list, options) : [];
    this.#ask(OWN_FUNCTION, async () => ({ choices: toChoices(await list, options) }));
    return [];
  }

  /** Asks each question once. A lookup that fails leaves the keys showing. */
  #ask(question: string, ask: () => Promise<LookupPage>): void {
    if (this.#asked.has(question)) return;
    this.#asked.add(question);
    ask().then(({ choices, more }) => {
      for (const { value, text } of choices) this.#answered.set(`${value}`, text);
      if (more) this.#state.isCutShort = true;
      this.#state.answers++;
    }, console.error);
  }
}
