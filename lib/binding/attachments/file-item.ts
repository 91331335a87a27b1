import type { Attachment, FileLinks } from '../../model/values/attachments.js';
import { core } from './core.js';

/** One item of an attachment field. */
export type Held = Attachment | File;

/** What an item needs of the view that it is in. */
export interface ItemContext {
  input: HTMLElement;
  links: FileLinks | undefined;
  path(): string;
  remove(held: Held): void;
}

/** Not SVG, which would run its scripts as the site's if it were opened from its preview. */
const PICTURE = /^image\/(png|jpeg|gif|webp|avif|bmp)$/;
const LARGEST_PREVIEW = 20e6;
/** How long the browser has to start saving a file from its URL. */
const SAVING_MS = 60_000;

const LOOKS = {
  item: { display: 'flex', flexWrap: 'wrap', alignItems: 'center', gap: '.25em .6em', minWidth: '0' },
  preview: { maxWidth: '6em', maxHeight: '4em', borderRadius: '3px' },
  name: { overflowWrap: 'anywhere' },
  problem: { color: 'var(--formbinding-error,light-dark(#b3261e,#ff9d94))' },
};

/** One file beside its input: a preview, its name as a link, its size, its progress and a button to remove it. */
export class FileItem {
  readonly element: HTMLElement;
  readonly #context: ItemContext;
  /** Undefined for a stored file. */
  readonly #chosen: Blob | undefined;
  readonly #note: HTMLElement;
  readonly #button: HTMLButtonElement;
  #previewUrl: string | undefined;
  #isDisposed = false;

  constructor(
    readonly held: Held,
    context: ItemContext,
  ) {
    const { input } = context;
    const { name = typeof held === 'string' ? held : core.say('unnamedFile', 'File'), size, type } = held;
    this.#context = context;
    this.#chosen = (held as File).arrayBuffer ? (held as File) : core.chosenFileOf(held);
    const isGone = !this.#chosen && core.isProvisional(held);
    const isReachable = !!this.#chosen || (!!context.links && !isGone && !!(held as Attachment).id);

    const label = isReachable ? this.#link(name) : core.create(input, 'span', {}, name);
    const sizeText = core.create(
      input,
      'small',
      {},
      size >= 0 ? core.formatSize(size, core.localeOf(input)) : '',
    );
    this.#note = core.create(input, 'small', { role: 'status' });
    this.#button = core.create(input, 'button', { type: 'button' }, core.say('removeFile', 'Remove'));
    this.#button.setAttribute('aria-label', core.say('removeNamedFile', 'Remove {name}', { name }));
    this.#button.addEventListener('click', () => context.remove(held));
    this.element = core.create(input, 'span', { className: 'formbinding-file', role: 'listitem' });
    this.element.append(label, ' ', sizeText, ' ', this.#note, ' ', this.#button);
    Object.assign(this.element.style, LOOKS.item);
    Object.assign(label.style, LOOKS.name);

    if (isGone) this.#showProblem(core.say('chooseFileAgain', 'Choose this file again'));
    if (this.#chosen) this.#followUpload(this.#chosen, name);
    // A preview is a courtesy. If it fails, the link says why when it is followed.
    if (isReachable && PICTURE.test(type) && size <= LARGEST_PREVIEW) this.#preview().catch(() => {});
  }

  allowRemoving(isAllowed: boolean): void {
    this.#button.style.display = isAllowed ? '' : 'none';
  }

  dispose(): void {
    this.#isDisposed = true;
    if (this.#previewUrl) URL.revokeObjectURL(this.#previewUrl);
    this.element.remove();
  }

  /** Undefined where the bytes have to be fetched by the store. */
  #storedUrl(): string | undefined {
    const { links, path } = this.#context;
    return this.#chosen ? undefined : links!.url?.(path(), (this.held as Attachment).id);
  }

  async #bytes(): Promise<Blob> {
    const { links, path } = this.#context;
    return this.#chosen ?? links!.download(path(), (this.held as Attachment).id);
  }

  #link(name: string): HTMLElement {
    const { input } = this.#context;
    const url = this.#storedUrl();
    const link = core.create(input, 'a', { href: url ?? '#', download: url ? '' : name }, name);
    link.addEventListener('click', (event) => {
      // The record's key may have changed since.
      if (url) return void link.setAttribute('href', this.#storedUrl()!);
      event.preventDefault();
      this.#save(name).catch((error: Error) => this.#showProblem(error.message));
    });
    return link;
  }

  async #save(name: string): Promise<void> {
    const { input } = this.#context;
    const blob = await this.#bytes();
    // A Blob's URL has the site's origin, so it must not have a type that a browser would run.
    const href = URL.createObjectURL(blob.slice(0, blob.size, 'application/octet-stream'));
    core.create(input, 'a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
  }

  async #preview(): Promise<void> {
    const { input } = this.#context;
    const url = this.#storedUrl();
    const blob = url ? undefined : await this.#bytes();
    if (this.#isDisposed) return;
    this.#previewUrl = blob && URL.createObjectURL(blob.slice(0, blob.size, this.held.type));
    const picture = core.create(input, 'img', { alt: '', src: url ?? this.#previewUrl });
    picture.addEventListener('error', () => picture.remove());
    Object.assign(picture.style, LOOKS.preview);
    this.element.prepend(picture);
  }

  #followUpload(file: Blob, name: string): void {
    const { input, links } = this.#context;
    const bar = core.create(input, 'progress', { max: 1 });
    bar.setAttribute('aria-label', core.say('uploading', 'Uploading {name}', { name }));
    const show = (share: number | undefined) => {
      if (share === undefined)
        return this.#note.replaceChildren(links ? core.say('fileUnsaved', 'Not saved yet') : '');
      // Until something has been sent, the bar only shows that it is busy.
      if (share) bar.value = share;
      else bar.removeAttribute('value');
      if (!bar.parentNode) this.#note.replaceChildren(bar);
    };
    show(undefined);
    core.progressListeners.set(file, show);
  }

  #showProblem(text: string): void {
    this.#note.textContent = text;
    Object.assign(this.#note.style, LOOKS.problem);
  }
}
