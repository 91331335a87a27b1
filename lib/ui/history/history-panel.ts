import { create, emit, localeOf, Teardown } from '../../binding/dom.js';
import { describe } from '../../model/declare/describe.js';
import { settle } from '../../model/observe/watch.js';
import { putVersion } from '../../records/editor/put-version.js';
import type { RecordBinder } from '../../records/editor/record-binder.js';
import { snapshotIn, unrecordedBefore, type HistoryEntry } from '../../store/history/versions.js';
import { keyParts } from '../../store/keys.js';
import { snapshot, type Plain } from '../../store/snapshot.js';
import type { Key } from '../../store/store.js';
import { storedKey } from '../../store/tracking.js';
import { messageOf } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { ask } from '../dialog.js';
import { ChangeTexts } from './change-texts.js';
import { beforeView, entryView, type Wording } from './entry-view.js';

/** What `new HistoryPanel` takes. */
export interface HistoryOptions {
  /** What to call a user. Default: the id. */
  userName?(id: string): string | undefined;
  /** False leaves out the list of deleted records. */
  deleted?: boolean;
}

const CHANGES_OF_RECORD = ['new', 'loaded', 'saved', 'refreshed']
  .map((name) => `formbinding:${name}`)
  .join(' ');

/** A list of entries that is read when it is asked for. Only the latest request is shown. */
interface EntryList<T> {
  element: HTMLElement;
  requests: number;
  whenEmpty: string;
  read(): Promise<HistoryEntry<T>[]> | undefined;
  buttonFor(entry: HistoryEntry<T>, index: number): HTMLElement | undefined;
  /** For what a write started from, where no entry has that. */
  buttonBefore?(entry: HistoryEntry<T>, older?: HistoryEntry<T>): HTMLElement | undefined;
}

/**
 * Shows who changed an editor's record, what and when. It puts an earlier version into the form as unsaved edits,
 * and brings deleted records back.
 * @example
 * new HistoryPanel(document.querySelector('#history'), binder);
 */
export class HistoryPanel<T extends object> {
  readonly #binder: RecordBinder<T>;
  readonly #panel: HTMLElement;
  readonly #message: HTMLElement;
  readonly #wording: Wording;
  readonly #teardown = new Teardown();

  constructor(element: Element, binder: RecordBinder<T>, options: HistoryOptions = {}) {
    const { store, Model } = binder;
    if (!store.history) throw new Error(`The store of ${Model.name} has no history method.`);
    this.#binder = binder;
    const texts = new ChangeTexts(describe(Model), localeOf(element));
    this.#wording = { texts, userName: (id) => options.userName?.(id) ?? id };
    this.#message = create(element, 'p', { role: 'status' });
    this.#panel = create(element, 'div', { className: 'formbinding-history' }, this.#message);
    element.append(this.#panel);
    this.#teardown.add(() => this.#panel.remove());
    this.#addVersions();
    if (options.deleted !== false && store.deleted && store.undelete) this.#addDeleted();
  }

  dispose(): void {
    this.#teardown.run();
  }

  #addVersions(): void {
    const binder = this.#binder;
    const { store } = binder;
    const model = describe(binder.Model);
    const offer = (earlier: Plain | undefined) => {
      if (!earlier || store.allows?.('update', binder.record) === false) return undefined;
      return this.#button(say('historyUse', 'Use this version'), () => this.#use(earlier));
    };
    const list: EntryList<T> = {
      element: create(this.#panel, 'div'),
      requests: 0,
      whenEmpty: say('historyNone', 'No changes have been recorded.'),
      read: () => (binder.isNew ? undefined : store.history!(storedKey(model, binder.record) as Key)),
      buttonFor: (entry, index) => {
        if (index === 0 || entry.action === 'delete') return undefined;
        return offer(snapshotIn(entry) ?? snapshot(model, entry.record));
      },
      buttonBefore: (entry, older) => offer(unrecordedBefore(model, entry, older)),
    };
    this.#panel.append(list.element);
    let shown: T | undefined;
    const refresh = () => {
      if (binder.record !== shown) list.element.replaceChildren();
      shown = binder.record;
      this.#message.textContent = '';
      void this.#show(list);
    };
    this.#teardown.listen(binder.root, CHANGES_OF_RECORD, refresh);
    refresh();
  }

  #addDeleted(): void {
    const { store, root } = this.#binder;
    const list: EntryList<T> = {
      element: create(this.#panel, 'div'),
      requests: 0,
      whenEmpty: say('historyNoneDeleted', 'No records have been deleted.'),
      read: () => store.deleted!(),
      buttonFor: (entry) => {
        if (store.allows?.('create') === false) return undefined;
        return this.#button(say('historyBringBack', 'Bring back'), () =>
          this.#bringBack(entry).then(refresh),
        );
      },
    };
    const title = create(this.#panel, 'summary', {}, say('historyDeletedRecords', 'Deleted records'));
    const details = create(this.#panel, 'details', {}, title, list.element);
    const refresh = () => void (details.open && this.#show(list));
    details.ontoggle = refresh;
    this.#teardown.listen(root, 'formbinding:deleted', refresh);
    this.#panel.append(details);
  }

  async #show(list: EntryList<T>): Promise<void> {
    list.requests++;
    const request = list.requests;
    const near = this.#panel;
    const views = (entries: HistoryEntry<T>[]) =>
      entries.flatMap((entry, index) => {
        const view = entryView(near, entry, this.#wording, list.buttonFor(entry, index));
        const button = list.buttonBefore?.(entry, entries[index + 1]);
        return button ? [view, beforeView(near, button)] : view;
      });
    let content: HTMLElement;
    try {
      const entries = (await list.read()) ?? [];
      let items = views(entries);
      if (await this.#wording.texts.lookUp(this.#binder.store)) items = views(entries);
      content = items.length ? create(near, 'ol', {}, ...items) : create(near, 'p', {}, list.whenEmpty);
    } catch (error) {
      content = create(near, 'p', { className: 'formbinding-problem', role: 'alert' }, messageOf(error));
    }
    if (request === list.requests) list.element.replaceChildren(content);
  }

  #button(text: string, run: () => Promise<void>): HTMLElement {
    const onclick = () =>
      run().catch((error: unknown) => {
        this.#message.textContent = messageOf(error);
      });
    return create(this.#panel, 'button', { type: 'button', onclick }, text);
  }

  async #use(earlier: Plain): Promise<void> {
    const binder = this.#binder;
    const { record, store, binding } = binder;
    const model = describe(binder.Model);
    binding.flush();
    settle();
    if (binder.isDirty) {
      const question = say('historyReplace', 'Replace your unsaved changes with this version?');
      if (
        !(await ask(this.#panel, question, { discard: 'Discard', cancel: 'Cancel' })) ||
        record !== binder.record
      )
        return;
      await binder.undo();
    }
    putVersion(model, record, earlier, (path) => store.allows?.('update', record, path) ?? true);
    this.#message.textContent = say('historyUsed', 'That version is in the form. Save it to keep it.');
  }

  async #bringBack(entry: HistoryEntry<T>): Promise<void> {
    const binder = this.#binder;
    if (!(await binder.leave())) return;
    const record = await binder.store.undelete!(keyParts(describe(binder.Model), entry.record) as Key);
    await binder.open(record);
    emit(binder.root, 'formbinding:saved', { binder, record });
  }
}
