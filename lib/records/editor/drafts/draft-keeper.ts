import type { BoundControl } from '../../../binding/controls/bound-control.js';
import type { Control } from '../../../binding/controls/control.js';
import type { Teardown } from '../../../binding/dom.js';
import { isSecretName } from '../../../model/convention/secrets.js';
import { settle, untracked } from '../../../model/observe/watch.js';
import { say } from '../../../validation/messages.js';
import type { Prompts } from '../binder-options.js';
import type { EditSession } from '../edit-session.js';
import type { DraftStorage } from './draft-storage.js';

/** The longest that an edit waits to be written, where it waits at all. */
const DELAY_MS = 1000;

/** The form whose edits are kept. */
export interface DraftedForm {
  page: Document;
  session(): EditSession<object>;
  editors(): BoundControl[];
}

function isSecretControl({ control, wasPassword }: BoundControl): boolean {
  const { type, autocomplete, name, id } = control;
  return wasPassword || type === 'password' || isSecretName(`${autocomplete} ${name} ${id}`);
}

/** A split field has a line for each of its parts. */
function typedInto({ groupName, element, elements }: Control): string {
  return groupName ? elements.map(({ value }) => value).join('\n') : element.value;
}

function retype({ groupName, elements }: Control, typed: string): void {
  for (const [at, text] of (groupName ? typed.split('\n') : [typed]).entries())
    if (elements[at]) elements[at].value = text;
}

/** Writes a form's unsaved edits as a draft, and offers them back when their record is opened. */
export class DraftKeeper {
  readonly #storage: DraftStorage;
  readonly #form: DraftedForm;
  /** Names and paths. A password input may be swapped for a text input, so what was secret once stays so. */
  readonly #secrets = new Set<string>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(storage: DraftStorage, form: DraftedForm, teardown: Teardown) {
    this.#storage = storage;
    this.#form = form;
    this.#noteSecrets(form.editors());
    // A hidden page may be ended without another event.
    const writeIfDue = () => {
      settle();
      if (this.#timer) this.write();
    };
    teardown.listen(form.page, 'visibilitychange', writeIfDue);
    if (form.page.defaultView) teardown.listen(form.page.defaultView, 'pagehide', writeIfDue);
    teardown.add(writeIfDue);
  }

  /** Writes the draft now. That takes time in proportion to the record. */
  write(): void {
    this.#cancelTimer();
    untracked(() => {
      const session = this.#form.session();
      const editors = this.#form.editors();
      const texts: Record<string, string> = {};
      for (const { isRefused, path, control } of editors) if (isRefused) texts[path] = typedInto(control);
      this.#noteSecrets(editors);
      const draft = { ...session.changes(), texts, isSent: session.isSent };
      this.#storage.write(session.key, draft, (name) => this.#secrets.has(name) || isSecretName(name));
    });
  }

  /** Writes the draft within a second, or sooner if the page is hidden or left, or the form is let go. */
  writeSoon(): void {
    this.#timer ??= setTimeout(() => this.write(), DELAY_MS);
  }

  clear(): void {
    this.#cancelTimer();
    this.#storage.clear();
  }

  /**
   * Asks about the open record's draft, if it has one, and puts it back on the form. Where the record has changed
   * since, that is a clash like any other.
   */
  async offer(prompts: Prompts): Promise<void> {
    const session = this.#form.session();
    const isStillOpen = () => this.#form.session() === session;
    this.#noteSecrets(this.#form.editors());
    const draft = this.#storage.open(session.key);
    if (!draft) return;
    const question = draft.isSent
      ? say(
          'draftSent',
          'You have changes from earlier that may have been saved. Check before you save them again.',
        )
      : say('draft', 'You have unsaved changes from earlier.');
    const choice = await prompts.choose(question, { restore: 'Restore', discard: 'Discard' });
    if (!isStillOpen()) return;
    // Esc restores, which can be undone; left unanswered, the draft would be overwritten by the next edit.
    if (choice === 'discard') return this.#storage.discard(session.key);
    const changes = { values: {}, was: {}, ...draft };
    const isApplied = await session.apply(session.snapshot(), changes, prompts.resolveConflict);
    if (!isApplied || !isStillOpen()) return;
    settle();
    for (const { path, control } of this.#form.editors())
      if (draft.texts[path]) retype(control, draft.texts[path]);
  }

  #noteSecrets(editors: BoundControl[]): void {
    for (const bound of editors)
      if (isSecretControl(bound)) this.#secrets.add(bound.field.name).add(bound.path);
  }

  #cancelTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
