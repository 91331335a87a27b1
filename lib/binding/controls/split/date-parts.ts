import { refuse } from '../../../model/values/conversion-error.js';
import { toAscii } from '../../../model/values/numbers.js';
import type { Input } from '../control.js';
import { Part } from './parts.js';

/** What a part of a date or a time holds. `half` is am or pm. */
export type Role = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'half' | 'date' | 'time';

const RAILS_ROLES: Role[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];
const RAILS_NAME = /^(.+)\(([1-6])i\)(\]?)$/;
/** Django's `starts_0` and `starts_1`. */
const DJANGO_NAME = /^(.+)_([01])$/;
const WORDS: Record<Role, string> = {
  year: 'year|yyyy|yy|yr|y',
  month: 'month|mon|mm|m',
  day: 'day|dd|d',
  hour: 'hours?|hh|hr',
  minute: 'minutes?|min',
  second: 'seconds?|sec',
  half: 'am_?pm|meridiem',
  date: 'date',
  time: 'time',
};
/** A word at the end of a name. The groups are the rest of the name, and then one for each role. */
const WORDED_NAME = RegExp(`^(?:(.*?)[-_.$:[]+)?(?:(${Object.values(WORDS).join(')|(')}))\\]?$`, 'i');
const LAST_CAMEL_WORD = /(?<=[a-zA-Z])(?:AmPm|[A-Z][a-z]+|(?<=[a-z])[A-Z]+)\]?$/;
const MONTHS = 12;

/** The role that an element's name gives it, and the name that is left. One with no such word may be the day beside a time. */
export function roleOf({ name, id }: Input): { role: Role; base: string } {
  const own = name || id;
  const rails = RAILS_NAME.exec(own);
  if (rails) return { role: RAILS_ROLES[+rails[2]! - 1]!, base: rails[1]! + rails[3]! };
  const django = DJANGO_NAME.exec(own);
  if (django) return { role: django[2] === '0' ? 'date' : 'time', base: django[1]! };
  const [isWorded, base = 'date', ...words] = WORDED_NAME.exec(own.replace(LAST_CAMEL_WORD, '_$&')) ?? [];
  if (!isWorded) return { role: 'date', base: own.replace(/\]$/, '') };
  return { role: Object.keys(WORDS)[words.findIndex(Boolean)] as Role, base };
}

/** A part of a date or a time. Its text is as in `2024-02-29T09:30`, but for an hour beside am and pm. */
export class DatePart extends Part {
  constructor(
    element: Input,
    readonly role = roleOf(element).role,
  ) {
    super(element, role === 'date' || role === 'time' ? role : 'string');
  }

  override parse(): string {
    const options = this.#options();
    if (options) return options.find(({ option }) => option.selected)?.text ?? '';
    const typed = super.parse();
    if (!typed || this.#isWhole) return typed;
    return (
      this.#textFor(typed) ||
      refuse(this.role === 'year' && /^\d{1,3}$/.test(typed) ? 'incomplete' : 'invalid')
    );
  }

  protected override spell(text: string): string {
    // Seconds that an input has no place for would make it invalid.
    if (this.role === 'time') return this.element.step ? text.slice(0, 8) : text.slice(0, 5);
    return this.#options()?.find((each) => each.text === text)?.option.value ?? text;
  }

  get #isWhole(): boolean {
    return this.role === 'date' || this.role === 'time';
  }

  /** A select's options, each with its text. A prompt such as "Month" has none. */
  #options(): { option: HTMLOptionElement; text: string }[] | undefined {
    const list = (this.element as unknown as HTMLSelectElement).options;
    if (!list || this.#isWhole) return undefined;
    const options = [...list].map((option) => ({
      option,
      text: option.value && (this.#textFor(option.value) || this.#textFor(option.textContent.trim())),
    }));
    // Months that have names for values, or count from 0, go by their places.
    const goesByPlace =
      this.role === 'month' &&
      options.length >= MONTHS &&
      !options.some(({ option }) => +option.value === MONTHS);
    if (!goesByPlace) return options;
    const first = options.length - MONTHS;
    return options.map(({ option }, at) => ({
      option,
      text: at < first ? '' : this.#textFor(`${at - first + 1}`),
    }));
  }

  /** Blank for what is no value of the role. */
  #textFor(shown: string): string {
    const { role } = this;
    const text = toAscii(shown);
    if (role === 'half') return /^[ap]\.?m/i.test(text) ? `${text[0]!.toLowerCase()}m` : '';
    if (role === 'year') return /^\d{4}$/.test(text) && +text ? text : '';
    const isPrompt = !+text && (role === 'month' || role === 'day');
    return /^\d\d?$/.test(text) && !isPrompt ? text.padStart(2, '0') : '';
  }
}
