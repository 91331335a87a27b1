import type { Attachment } from '../../../model/values/attachments.js';
import { withFilesStored } from '../../../store/files/chosen-files.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Posted } from '../forms/parse-form.js';
import { streamForm, type TakeFile } from '../forms/stream-form.js';
import { within } from '../limits.js';
import type { Call } from '../routes/call.js';
import { bodyOf, filesOf, uploaderOf, writableField } from './receiving.js';

/** The attachments of a form that is posted to the handler. Each is stored as it arrives, and an empty File stands for it. */
export class PostedFiles {
  readonly #stored = new Map<Blob, Attachment>();

  constructor(readonly call: Call) {}

  read(): Promise<Posted> {
    const { model, request, limits } = this.call;
    return streamForm({ model, request, limits, body: bodyOf(this.call), takeFile: this.#take });
  }

  /** A snapshot with the stored files in the places of those that stand for them. */
  placeIn(plain: Plain): Promise<Plain> {
    return withFilesStored(this.call.model, plain, ({ blob }) => this.#stored.get(blob)!);
  }

  /** What a repeat of a post has in common with it. Its ids differ, and so may its boundary. */
  fingerprintOf(posted: Posted): Uint8Array {
    const spell = (value: string | File) =>
      typeof value === 'string' ? value : [value.name, (this.#stored.get(value) ?? value).size];
    return Buffer.from(JSON.stringify([...posted].map(([name, values]) => [name, values.map(spell)])));
  }

  /** Removes those that no record has taken, as the post was refused or was a repeat. */
  async discard(): Promise<void> {
    if (this.#stored.size) await (await filesOf(this.call)).discard([...this.#stored.values()]);
  }

  readonly #take: TakeFile = async ({ file: { name, type }, path }, bytes) => {
    const { call } = this;
    within(call.limits, 'listLength', this.#stored.size + 1, 'The number of files');
    const field = await writableField(call, path, ['create']);
    const upload = { name, type, bytes, field, path, uploader: uploaderOf(call) };
    const standIn = new File([], name, { type });
    this.#stored.set(standIn, await (await filesOf(call)).receive(upload));
    return standIn;
  };
}
