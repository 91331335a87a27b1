import { observe } from '../../model/observe/observe.js';
import { settle, untracked, Watcher } from '../../model/observe/watch.js';
import type { Rows } from './rows.js';

/** Is asked before the current record is left or saved. It takes in what is on the screen, and may refuse. */
export type Guard = (isSaving: boolean) => boolean | Promise<boolean>;

/** A position in some rows, which stays with its record while they change. */
export class Cursor<T extends object> {
  readonly guards = new Set<Guard>();
  readonly #state = observe({ position: -1, moves: 0 });
  readonly #watcher = new Watcher(() => this.#follow());
  /** Kept out of the state, which would observe it. */
  #current: T | undefined;
  #list: unknown;

  constructor(
    readonly rows: Rows<T>,
    /** Told of the record that the position has come to, and whether that is in another list altogether. */
    readonly arrived: (record: T | undefined, isOtherList: boolean) => void,
  ) {}

  get current(): T | undefined {
    settle();
    void this.#state.moves;
    return this.#current;
  }

  get position(): number {
    settle();
    return this.#state.position;
  }

  async moveTo(index: number): Promise<boolean> {
    const { rows } = this;
    if (index === this.position) return true;
    const wanted = rows.at(index);
    for (const guard of this.guards) {
      const answer = guard(false);
      if (!(typeof answer === 'boolean' ? answer : await answer)) return false;
    }
    // Leaving a record may have changed the list.
    const found = wanted && rows.at(index) !== wanted ? rows.indexOf(wanted) : -1;
    this.#place(found < 0 ? index : found, false);
    this.update();
    if (!this.#current) await rows.load(index, index);
    return true;
  }

  update(): void {
    this.#watcher.run();
  }

  dispose(): void {
    this.#watcher.stop();
  }

  #place(index: number, isOtherList: boolean): void {
    const position = (this.#state.position = Math.min(Math.max(index, 0), this.rows.count - 1));
    const record = this.rows.at(position);
    if (record !== this.#current) this.#state.moves++;
    this.arrived((this.#current = record), isOtherList);
  }

  #follow(): void {
    const { rows } = this;
    const at = untracked(() => this.#state.position);
    const found = rows.at(at) === this.#current || !this.#current ? at : rows.indexOf(this.#current);
    const isOtherList = this.#list !== (this.#list = rows.list);
    untracked(() => this.#place(isOtherList ? 0 : found < 0 ? at : found, isOtherList));
  }
}
