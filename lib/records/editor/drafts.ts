import type { Link } from '../../binding/controls/bound-control.js';
import { isSecretName } from '../../model/convention/secrets.js';
import type { ChangeSet } from '../../store/changes.js';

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

/** One form's drafts. Storage that is full, blocked or damaged counts as empty. */
export class Drafts {
  readonly #options: DraftOptions;
  readonly #scope: string;
  readonly #window: Window | null;
  /** A password field can turn into a text field to show itself, so what was secret once stays so. */
  readonly #secrets = new Set<string>();
  /** Only a draft that this form wrote or was offered is its to remove; another tab may be keeping one. */
  #owned: string | undefined;

  constructor(scope: string, options: DraftOptions, view: Window | null) {
    this.#scope = scope;
    this.#options = options;
    this.#window = view;
    this.#use((storage) => {
      for (const key of Object.keys(storage)) if (key.startsWith(PREFIX)) this.#read(key);
    });
  }

  #use<T>(job: (storage: Storage) => T): T | undefined {
    try {
      return job(this.#options.storage ?? this.#window!.localStorage);
    } catch {
      return undefined;
    }
  }

  #keyFor(record = ''): string {
    return PREFIX + JSON.stringify([this.#options.user, this.#options.version, this.#scope, record]);
  }

  #read(key: string): Draft | undefined {
    return this.#use((storage) => {
      const draft = JSON.parse(storage.getItem(key)!) as Draft & { expires: number };
      return draft.expires > Date.now() ? draft : void storage.removeItem(key);
    });
  }

  /** The draft of a record, by its key. Whatever draft was being kept before is let go. */
  open(record?: string): Draft | undefined {
    this.clear();
    return this.#read(this.#keyFor(record));
  }

  /** Notes which controls are secret, and with a draft stores it without them. */
  keep(links: Link[], record?: string, draft?: Draft): void {
    for (const { control, field, slot } of links) {
      if (
        control.type === 'password' ||
        isSecretName(`${control.autocomplete} ${control.name} ${control.id}`)
      ) {
        this.#secrets.add(field.name).add(slot.path);
      }
    }
    if (!draft) return this.clear();
    const key = this.#keyFor(record);
    const expires = Date.now() + (this.#options.days ?? 7) * 864e5;
    const withoutSecrets = (name: string, value: unknown) =>
      this.#secrets.has(name) || isSecretName(name) ? undefined : value;
    if (key !== this.#owned) this.clear();
    this.#owned = key;
    this.#use((storage) => storage.setItem(key, JSON.stringify({ ...draft, expires }, withoutSecrets)));
  }

  clear(): void {
    if (this.#owned) this.#use((storage) => storage.removeItem(this.#owned!));
    this.#owned = undefined;
  }

  discard(record?: string): void {
    this.#owned = this.#keyFor(record);
    this.clear();
  }
}
