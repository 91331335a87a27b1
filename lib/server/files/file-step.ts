import { withoutIndexes } from '../../model/paths.js';
import { withFilesStored } from '../../store/files/chosen-files.js';
import { checkArrivals, fileMovesOf, type FileMove, type Sender } from '../../store/files/file-moves.js';
import { filesIn, type PlacedFile } from '../../store/files/placed-files.js';
import { keyText } from '../../store/keys.js';
import type { Database } from '../connection/database.js';
import { joinSql, sql } from '../dialects/sql.js';
import { chunksOf } from '../repository/reading/read-records.js';
import type { RowChange } from '../repository/writing/row-change.js';
import type { WriteStep } from '../repository/writing/write-step.js';
import { hasIdAmong, isFileId, selectFiles, updateFiles, type FileRow } from './file-rows.js';
import { sweepSoon } from './sweep.js';
import type { TableFiles } from './table-files.js';

/** Gives files to their records and takes them away, in the records' own transaction. */
export class FileStep implements WriteStep {
  constructor(
    readonly files: TableFiles,
    readonly sender: Sender,
    /** Gets what a sweep fails with. */
    readonly report: (error: unknown) => void,
  ) {}

  async beforeWriting(database: Database, changes: RowChange[]): Promise<void> {
    const { model } = this.files.table;
    const files = this.files.within(database);
    // Only a `saving` hook can have assigned a file that is not stored yet.
    for (const change of changes.filter(({ next }) => next))
      change.next = await withFilesStored(model, change.next!, (file) =>
        files.receiveChosen(file, this.sender.id),
      );
    const moves = fileMovesOf(model, changes);
    checkArrivals(model, moves, await this.#lockRows(database, moves.arrivals), this.sender);
  }

  async afterWriting(database: Database, changes: RowChange[]): Promise<void> {
    const { model } = this.files.table;
    const { arrivals, departures } = fileMovesOf(model, changes);
    const renamed = changes.filter(
      ({ stored, next }) => stored && next && keyText(model, stored) !== keyText(model, next),
    );
    const carried = renamed.flatMap((change) =>
      filesIn(model, change.next).map((each) => ({ ...each, change })),
    );
    for (const move of departures) await this.#release(database, move);
    for (const move of [...arrivals, ...carried])
      await this.#update(database, move, { state: 'attached', ...this.#ownerOf(move) });
  }

  afterCommit(): void {
    sweepSoon(this.files, this.report);
  }

  /** The rows of some files. One that has a record may have got it by way of a detail's own table, or its master's. */
  async #lockRows(database: Database, moves: FileMove[]): Promise<Map<string, FileRow>> {
    const ids = moves.map(({ file }) => file.id).filter(isFileId);
    const rows = new Map<string, FileRow>();
    for (const chunk of chunksOf(ids.sort())) {
      for (const row of await selectFiles(database, joinSql([hasIdAmong(chunk), database.dialect.forUpdate])))
        if (row.state === 'attached' || row.ownerTable === this.files.ownerTable) rows.set(row.id, row);
    }
    return rows;
  }

  #ownerOf({ change, path }: FileMove): Partial<FileRow> {
    const { ownerTable, table } = this.files;
    const ownerKey = keyText(table.model, change.next ?? change.stored!);
    return { ownerTable, ownerKey, path: withoutIndexes(path) };
  }

  /** Without history nothing brings a deleted record back, and the next one to have its key is another record. */
  async #release(database: Database, move: FileMove): Promise<void> {
    if (this.files.table.model.history)
      return this.#update(database, move, { state: 'released', ...this.#ownerOf(move) });
    const owner = move.change.next ? {} : { ownerKey: undefined };
    return this.#update(database, move, { state: 'released' }, owner);
  }

  /** A file that history keeps has no `since`, and never gets one again. `unlessKept` is set on the others alone. */
  async #update(
    database: Database,
    { file: { id } }: PlacedFile,
    values: Partial<FileRow>,
    unlessKept: Partial<FileRow> = {},
  ): Promise<void> {
    if (!isFileId(id)) return;
    const isKept = this.files.table.model.history;
    if (!isKept) {
      const isSweepable = sql('id = ? and since is not null', id);
      if (await updateFiles(database, { ...values, ...unlessKept, since: Date.now() }, isSweepable)) return;
    }
    await updateFiles(database, isKept ? { ...values, since: undefined } : values, sql('id = ?', id));
  }
}
