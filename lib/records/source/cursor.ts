import { observe } from '../../model/observe/observe.js';
import { settle, untracked, Watcher } from '../../model/observe/watch.js';
import type { Rows } from './rows.js';

/** Is asked before the current record is left or saved. It takes in what is on the screen, and may refuse. */
export type Guard = (isSaving: boolean) => boolean | Promise<boolean>;

/** What a cursor tells of. */
interface CursorListener<T> {
  /** The rows are others altogether, such as another master's details. */
  listReplaced(): void;
  arrived(record: T): void;
}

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
    readonly listener: CursorListener<T>,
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
    const isSaving = false;
    for (const guard of this.guards) {
      // Where no guard has to wait, the position moves at once.
      const answer = guard(isSaving);
      const mayLeave = typeof answer === 'boolean' ? answer : await answer;
      if (!mayLeave) return false;
    }
    // Leaving a record may have changed the list.
    const found = wanted && rows.at(index) !== wanted ? rows.indexOf(wanted) : -1;
    this.#place(found < 0 ? index : found);
    this.update();
    if (!this.#current) await rows.load(index, index);
    return true;
  }

  update(): void {
    this.#watcher.run();
  }

  /** After a new order or filter. Where that has hidden the current record, the position starts again at the top. */
  rearranged(): void {
    const isHidden = this.#current && this.rows.indexOf(this.#current) < 0;
    if (isHidden) this.#place(0);
    this.update();
  }

  dispose(): void {
    this.#watcher.stop();
  }

  #place(index: number): void {
    const position = Math.min(Math.max(index, 0), this.rows.count - 1);
    const record = this.rows.at(position);
    this.#state.position = position;
    if (record !== this.#current) this.#state.moves++;
    this.#current = record;
    if (record) this.listener.arrived(record);
  }

  #follow(): void {
    const { rows } = this;
    const position = untracked(() => this.#state.position);
    const hasMoved = rows.at(position) !== this.#current;
    const found = hasMoved && this.#current ? rows.indexOf(this.#current) : -1;
    const { list } = rows;
    untracked(() => {
      if (list === this.#list) return this.#place(found < 0 ? position : found);
      this.#list = list;
      this.listener.listReplaced();
      this.#place(0);
    });
  }
}
