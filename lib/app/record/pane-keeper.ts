import { Teardown } from '../../binding/dom.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { restore, same } from '../../store/snapshot.js';
import { setTracking, trackingOf } from '../../store/tracking.js';
import type { Grid } from '../../ui/index.js';
import { say } from '../../validation/messages.js';
import { keyOf, type OpenTable, type Row, type Tables } from '../tables.js';
import { afterSaves } from './details.js';
import { RecordPane, type PaneHost } from './record-pane.js';
import { positionOf } from './row-position.js';

/** What is needed of the table's page. */
export interface KeeperHost extends Pick<PaneHost, 'go' | 'report'> {
  /** Holds the datasheet, and gets the pane. */
  area: HTMLElement;
  /** Another record is open, or none. `isPassing` where the person has not asked for this very one. */
  moved(step: { isPassing: boolean }): void;
}

/**
 * Opens and closes the record pane, and keeps it in step with the datasheet. The pane has a record of its own,
 * so that it can show any of a million without finding its row.
 */
export class PaneKeeper {
  pane: RecordPane | undefined;
  /** Whether the person has closed a record, and so prefers the datasheet alone. */
  wasClosed = false;
  readonly #teardown = new Teardown();
  /** Whether the pane is to show the next record that becomes current. */
  #follows = false;
  #followed: Row | undefined;
  #isPassing = false;
  /** The datasheet is being moved to the open record, which is therefore not left. */
  #isMarking = false;
  /** Counts the requests to show a record or none. Only the latest is honoured. */
  #turn = 0;

  constructor(
    readonly tables: Tables,
    readonly table: OpenTable,
    readonly grid: Grid<Row>,
    readonly host: KeeperHost,
  ) {
    const { source } = grid;
    source.guards.add((isSaving) => {
      if (isSaving || !this.pane || this.#isMarking) return true;
      this.#follows = true;
      return this.pane.leave();
    });
    this.#teardown.add(watch(() => this.#followSource()));
    this.#teardown.add(afterSaves(source, () => void this.#reload().catch(host.report)));
  }

  /** After a search or a filter, the pane shows the first record that is found. */
  followNext(): void {
    this.#follows = true;
  }

  /** Opens the record with a key, or with an empty list a new one. Resolves to whether it is open. */
  async open(key: string[], { isPassing = false } = {}): Promise<boolean> {
    const { store, model, Model } = this.table;
    this.#follows = false;
    if (key.length && same(key, this.pane?.key)) return true;
    if (!key.length) return !this.table.isReadOnly && this.#show(async () => new Model(), { isPassing });
    const fetchRecord = async () => {
      const record = key.length === model.keys.length && (await store.get(key));
      if (!record) throw new Error(say('notFound', 'There is no such record.'));
      return record;
    };
    return this.#show(fetchRecord, { isPassing });
  }

  /** Opens a row of the datasheet. One that is unsaved there is saved first. */
  async openRow(row: Row, step = { isPassing: false }): Promise<boolean> {
    const { source } = this.grid;
    if (!this.table.model.keys.length) return this.#show(async () => row, step);
    if ((source.isNew(row) || source.isChanged(row)) && !(await source.save(row))) return false;
    return this.open(keyOf(this.table, row), step);
  }

  /** Makes the open record's row the current one, where it can be found. */
  async markRow(): Promise<void> {
    const { source } = this.grid;
    const key = this.pane?.key;
    if (!key?.length || this.#isOpen(source.current)) return;
    // The record shows all the same, so a failure here is not worth a message.
    const at = await positionOf(this.table, source, key).catch(() => undefined);
    if (at === undefined || !this.#isOpen(source.at(at))) return;
    this.#isMarking = true;
    const moving = source.moveTo(at);
    this.#isMarking = false;
    await moving;
  }

  async close(step = { isPassing: false }): Promise<boolean> {
    this.#turn++;
    if (!this.pane) return true;
    if (!(await this.pane.leave())) return false;
    this.#remove(step);
    return true;
  }

  dispose(): void {
    this.#turn++;
    this.#teardown.run();
    this.pane?.dispose();
  }

  #isOpen(row: Row | undefined): boolean {
    return (
      !!row && !!this.pane?.key && !this.grid.source.isNew(row) && same(keyOf(this.table, row), this.pane.key)
    );
  }

  async #show(fetchRecord: () => Promise<Row>, { isPassing }: { isPassing: boolean }): Promise<boolean> {
    this.#turn++;
    const turn = this.#turn;
    try {
      const record = await fetchRecord();
      if (turn !== this.#turn || (this.pane && !(await this.pane.leave())) || turn !== this.#turn)
        return false;
      this.pane ??= this.#makePane();
      this.#isPassing = isPassing;
      return await this.pane.binder.open(record, !trackingOf(record).baseline);
    } catch (error) {
      if (turn === this.#turn) this.host.report(error);
      return false;
    }
  }

  #makePane(): RecordPane {
    const { go, report, area } = this.host;
    const changed: PaneHost['changed'] = (event, record) => {
      if (event === 'deleted') queueMicrotask(() => this.#remove({ isPassing: true }));
      else this.host.moved({ isPassing: event === 'saved' || this.#isPassing });
      this.#isPassing = event === 'deleted';
      if (event !== 'shown') this.#updateRows(record);
    };
    const close = () => {
      this.wasClosed = true;
      void this.close();
    };
    const pane = new RecordPane(this.tables, this.table, { go, report, changed, close });
    area.append(pane.element);
    return pane;
  }

  #remove(step: { isPassing: boolean }): void {
    const hadFocus = this.pane?.element.contains(document.activeElement);
    this.pane?.dispose();
    this.pane = undefined;
    if (hadFocus) this.grid.focus();
    this.host.moved(step);
  }

  /** A source keeps its current record as it is through a refresh, so that one is given what was saved. */
  #updateRows(saved: Row): void {
    const { source } = this.grid;
    const { current } = source;
    const { origin, baseline } = trackingOf(saved);
    this.#follows = false;
    if (baseline && this.#isOpen(current) && !source.isChanged(current!)) {
      setTracking(current!, { origin, baseline });
      restore(this.table.model, current!, baseline);
      source.accept(current);
    }
    void source.refresh().then(() => this.markRow());
  }

  async #reload(): Promise<void> {
    if (this.pane && !(await this.pane.reload())) this.#remove({ isPassing: true });
  }

  #followSource(): void {
    const { source } = this.grid;
    const { current, count, isLoading, error } = source;
    untracked(() => {
      const { pane } = this;
      if (!pane || (pane.binder.isNew && !this.#follows)) return;
      // A list that someone else has emptied is no reason to leave the record.
      if (this.#follows && !count && !isLoading && !error) void this.close({ isPassing: true });
      else if (this.#follows && current && !source.isNew(current) && current !== this.#followed)
        void this.openRow(current, { isPassing: true });
    });
    this.#followed = current;
  }
}
