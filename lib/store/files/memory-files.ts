import type { Model } from '../../model/field.js';
import { withoutIndexes } from '../../model/paths.js';
import type { Attachment } from '../../model/values/attachments.js';
import { keyText } from '../keys.js';
import type { PlannedWrite } from '../save-plan.js';
import { storeChosenFiles, type ChosenFile } from './chosen-files.js';
import { checkArrivals, fileMovesOf, type FileEntry, type RecordChange } from './file-moves.js';
import { noSuchFile, safeTypeOf } from './find-file.js';
import { filesIn } from './placed-files.js';

/** The files of a `MemoryStore`. Its writes take turns, so whatever is still waiting is of one that has failed. */
export class MemoryFiles {
  readonly #entries = new Map<string, FileEntry & { blob: Blob }>();

  constructor(readonly model: Model) {}

  /** Takes in the chosen files of a save. */
  receive(plan: PlannedWrite[], options: { isBatch: boolean }): Promise<void> {
    for (const { id, state } of this.#entries.values()) if (state === 'waiting') this.#entries.delete(id);
    return storeChosenFiles(this.model, plan, options, (chosen) => this.#add(chosen));
  }

  /** The last step of a write. Throws, and changes nothing, if a record may not have one of its files. */
  follow(changes: RecordChange[]): void {
    const { model } = this;
    const moves = fileMovesOf(model, changes);
    checkArrivals(model, moves, this.#entries);
    const update = (id: string, values: Partial<FileEntry>) => Object.assign(this.#entries.get(id)!, values);
    for (const { file } of moves.departures) update(file.id, { state: 'released' });
    for (const { next } of changes) {
      for (const { file, path } of filesIn(model, next))
        update(file.id, { state: 'attached', ownerKey: keyText(model, next!), path: withoutIndexes(path) });
    }
    for (const { file } of model.history ? [] : moves.departures)
      if (this.#entries.get(file.id)!.state === 'released') this.#entries.delete(file.id);
  }

  read(file: Attachment): Blob {
    const { blob } = this.#entries.get(file.id) ?? noSuchFile();
    return blob.slice(0, blob.size, safeTypeOf(file));
  }

  /** The bytes are copied, as a file on a disk may change or go. */
  async #add({ file, blob, path }: ChosenFile): Promise<Attachment> {
    const parts = [...crypto.getRandomValues(new Uint32Array(4))];
    const id = parts.map((part) => part.toString(16).padStart(8, '0')).join('');
    const copy = new Blob([await blob.arrayBuffer()]);
    this.#entries.set(id, { ...file, id, blob: copy, state: 'waiting', path: withoutIndexes(path) });
    return { ...file, id };
  }
}
