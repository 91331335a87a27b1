import type { ChangeSet } from '../../../store/changes.js';

/** What the `drafts` option takes. */
export interface DraftOptions {
  /** Keeps one person's drafts from another's in a shared browser. */
  user?: string;
  /** Change it when the form changes so much that older drafts should not be offered. */
  version?: string | number;
  /** Default 7. */
  days?: number;
  /** Default `localStorage`. */
  storage?: Storage;
}

/** Unsaved edits: a change set, and by path the text that did not convert. */
export interface Draft extends Partial<ChangeSet> {
  texts: Record<string, string>;
  /** A save of them was sent, and no answer had come. */
  isSent?: boolean;
}

/** The number is the format's version. */
const PREFIX = 'formbinding-draft-1:';
const DEFAULT_DAYS = 7;
const DAY_MS = 24 * 60 * 60 * 1000;

/** One form's drafts, each under its record's key. Storage that is full, blocked or damaged counts as empty. */
export class DraftStorage {
  readonly #options: DraftOptions;
  readonly #table: string;
  readonly #window: Window | null;
  /** Only a draft that this form wrote or was offered is its to remove; another tab may be keeping one. */
  #ownKey: string | undefined;

  constructor(table: string, options: DraftOptions, window: Window | null) {
    this.#table = table;
    this.#options = options;
    this.#window = window;
    // Reading a draft that has expired removes it.
    this.#use((storage) => {
      for (const key of Object.keys(storage)) if (key.startsWith(PREFIX)) this.#read(key);
    });
  }

  /** The draft of a record. Whatever draft was being kept before is let go. */
  open(recordKey: string | undefined): Draft | undefined {
    this.clear();
    return this.#read(this.#keyFor(recordKey));
  }

  /** Stores a draft, without the properties and paths that `isSecret` picks out. */
  write(recordKey: string | undefined, draft: Draft, isSecret: (name: string) => boolean): void {
    const key = this.#keyFor(recordKey);
    const expires = Date.now() + (this.#options.days ?? DEFAULT_DAYS) * DAY_MS;
    const withoutSecrets = (name: string, value: unknown) => (isSecret(name) ? undefined : value);
    if (key !== this.#ownKey) this.clear();
    this.#ownKey = key;
    this.#use((storage) => storage.setItem(key, JSON.stringify({ ...draft, expires }, withoutSecrets)));
  }

  /** Removes the draft that this form is keeping. */
  clear(): void {
    const key = this.#ownKey;
    if (key) this.#use((storage) => storage.removeItem(key));
    this.#ownKey = undefined;
  }

  discard(recordKey: string | undefined): void {
    this.#ownKey = this.#keyFor(recordKey);
    this.clear();
  }

  #use<T>(job: (storage: Storage) => T): T | undefined {
    try {
      return job(this.#options.storage ?? this.#window!.localStorage);
    } catch {
      return undefined;
    }
  }

  #keyFor(recordKey = ''): string {
    return PREFIX + JSON.stringify([this.#options.user, this.#options.version, this.#table, recordKey]);
  }

  #read(key: string): Draft | undefined {
    return this.#use((storage) => {
      const draft = JSON.parse(storage.getItem(key)!) as Draft & { expires: number };
      if (draft.expires > Date.now()) return draft;
      storage.removeItem(key);
      return undefined;
    });
  }
}
