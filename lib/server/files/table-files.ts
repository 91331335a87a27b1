import { randomBytes } from 'node:crypto';
import { withoutIndexes } from '../../model/paths.js';
import { tidyAttachment, type Attachment } from '../../model/values/attachments.js';
import type { ChosenFile } from '../../store/files/chosen-files.js';
import { noSuchFile } from '../../store/files/find-file.js';
import type { Database } from '../connection/database.js';
import { retrying } from '../connection/transaction.js';
import { noteUncommitted } from '../connection/uncommitted.js';
import { fullNameOf, sql } from '../dialects/sql.js';
import type { Table } from '../repository/mapping/table.js';
import { applySchema } from '../schema/ensure-schema.js';
import { deleteFile, insertFile, isFileId, selectFiles, updateFiles, type FileRow } from './file-rows.js';
import { fileTableSpecs } from './file-tables.js';
import { checkedLabel, exactly, IncomingBytes, type Upload } from './incoming.js';
import { storageKindOf, storageOf, type FilesOption, type FileStorage } from './storage.js';

/** The `ownerTable` of each table that has been prepared. A table is mapped anew each minute, and for each database. */
const ownerTables = new WeakMap<Table, string>();

/** The files of one table's records. A file is stored first and waits, until a record's transaction takes it. */
export class TableFiles {
  constructor(
    readonly database: Database,
    readonly table: Table,
    readonly option: FilesOption | undefined,
  ) {}

  /** What the files' rows call the table. Known after `prepare`. */
  get ownerTable(): string {
    return ownerTables.get(this.table)!;
  }

  /** The same files, through a transaction. */
  within(database: Database): TableFiles {
    return new TableFiles(database, this.table, this.option);
  }

  /** Makes the library's tables where they are missing. No DDL may run in the caller's transaction. */
  async prepare(): Promise<void> {
    const { database, table } = this;
    if (ownerTables.has(table)) return;
    const specs = fileTableSpecs([table.model]);
    for (const spec of specs) {
      if (await database.inspect(spec)) continue;
      if (database.isCallersTransaction)
        throw new Error(`Attachments need the table ${spec.name}. Run ensureSchema first.`);
      await applySchema(database, specs);
    }
    // Tenants' schemas may share the library's tables by their search paths. One must not sweep another's files.
    const { container } = table.info;
    const isBeside = (await database.inspect(specs[0]!))?.container === container;
    const schema = isBeside ? undefined : container.slice(container.indexOf('.') + 1);
    ownerTables.set(table, fullNameOf({ name: table.model.table!, schema }));
  }

  /** Stores a file, which then waits for its record. One that is refused or broken off leaves nothing behind. */
  async receive(upload: Upload): Promise<Attachment> {
    const label = checkedLabel(upload);
    await this.prepare();
    const { database, ownerTable } = this;
    const { uploader, request } = upload;
    const id = randomBytes(16).toString('hex');
    const storage = storageKindOf(this.option);
    const place = { ownerTable, path: withoutIndexes(upload.path), uploader, request };
    const row: FileRow = { ...label, ...place, id, size: 0, storage, state: 'uploading', since: Date.now() };
    // The row comes first, so that bytes which a crash leaves behind are swept.
    await insertFile(database, row);
    const bytes = new IncomingBytes(upload);
    try {
      await this.#storageOf(row).write(id, bytes);
      const size = bytes.wholeSize();
      const isUploading = sql(`id = ? and state = 'uploading'`, id);
      const finish = () => updateFiles(database, { state: 'waiting', size, since: Date.now() }, isUploading);
      if (!(await retrying(database, finish))) throw new Error(`The file ${id} was swept during its upload.`);
      if (storage !== 'database') this.#removeOnRollback(row);
      return tidyAttachment({ ...row, size });
    } catch (error) {
      // What cannot be removed now is swept.
      await this.remove(row).catch(() => {});
      throw bytes.failure ?? error;
    }
  }

  /** As `receive`, for a file that the program has at hand. */
  receiveChosen({ file, field, path, blob }: ChosenFile, uploader: string | undefined): Promise<Attachment> {
    return this.receive({ ...file, field, path, uploader, bytes: blob.stream() });
  }

  /** The file that an earlier request has uploaded, if that is still waiting. */
  async findUpload(request: string): Promise<Attachment | undefined> {
    await this.prepare();
    const [row] = await selectFiles(this.database, sql(`request = ? and state = 'waiting'`, request));
    return row && tidyAttachment(row);
  }

  /** The bytes of a file that a record holds. They end in an error where some are missing. */
  async read({ id }: Attachment): Promise<AsyncIterable<Uint8Array>> {
    await this.prepare();
    const [row] = isFileId(id) ? await selectFiles(this.database, sql('id = ?', id)) : [];
    if (row?.state !== 'attached' && row?.state !== 'released') noSuchFile();
    return exactly(row, await this.#storageOf(row).read(id));
  }

  /** Removes those of some files that no record has taken. It never rejects: what is left is swept. */
  async discard(files: Attachment[]): Promise<void> {
    for (const { id } of files) {
      const isWaiting = sql(`id = ? and state = 'waiting'`, id);
      const remove = async () => {
        const [row] = await selectFiles(this.database, isWaiting);
        if (row && (await updateFiles(this.database, { state: 'removing' }, isWaiting)))
          await this.remove(row);
      };
      await remove().catch(() => {});
    }
  }

  /** The row goes last, so that nothing is left without one. */
  async remove(row: FileRow): Promise<void> {
    await this.#storageOf(row).remove(row.id);
    await deleteFile(this.database, row.id);
  }

  /** A rollback takes the row, and the sweep would never learn of bytes that are kept elsewhere. */
  #removeOnRollback(row: FileRow): void {
    const remove = async () => this.#storageOf(row).remove(row.id);
    noteUncommitted(this.database)?.onRollback(() => void remove().catch(() => {}));
  }

  #storageOf({ id, storage }: FileRow): FileStorage {
    const found = storageOf(storage, this.database, this.option);
    if (found) return found;
    const place = storage === 'folder' ? 'a folder' : "the application's own storage";
    throw new Error(`The file ${id} is in ${place}. Give the files option that it was stored with.`);
  }
}
