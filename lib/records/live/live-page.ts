import type { Teardown } from '../../binding/dom.js';
import type { FormBinding } from '../../binding/form-binding.js';
import { core } from './core.js';
import { StoredVersions, type Reading } from './merging/stored-versions.js';
import { Typing } from './merging/typing.js';
import { subscribe } from './notices/subscribe.js';
import { Pacer } from './pacer.js';
import { LiveForm } from './showing/live-form.js';

/** An editor or a source that is live. */
export interface Follower {
  /** When it began to read its store and its lookups, by `Date.now()`. */
  since: number;
  /** Says whether a change at some time may be newer than what it shows. By default, any after `since` is. */
  isStaleAfter?(at: number): boolean;
  /** Reads again. Resolves to false if that has to be repeated. */
  read(page: LivePage): Promise<boolean>;
  /** Whether it shows a record, or has edits of it. */
  has(record: object): boolean;
  /** Some baselines may have moved. */
  recount?(): void;
}

let shared: LivePage | undefined;

/** What is live on a page. One record can be in a source, a grid and several forms, so they are all changed here. */
export class LivePage {
  readonly #followers = new Set<Follower>();
  readonly #forms = new Map<FormBinding<object>, LiveForm>();
  readonly #teardown = new core.Teardown();
  readonly #versions = new StoredVersions(() => this.reconsiderSoon());
  readonly #lookups = new Pacer(async () => {
    core.lookupState.edition++;
    return true;
  });
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Has a follower read whenever a store may have changed. `teardown` ends that. */
  static join(store: object, follower: Follower, teardown: Teardown): { page: LivePage; pacer: Pacer } {
    shared ??= new LivePage();
    const page = shared;
    const pacer = new Pacer(() => follower.read(page));
    page.#followers.add(follower);
    teardown.add(() => page.#leave(follower));
    teardown.add(() => pacer.stop());
    const isAfterStart = (at: number) => at >= follower.since;
    const isStaleAfter = follower.isStaleAfter ?? isAfterStart;
    teardown.add(
      subscribe(store, {
        recordsChanged: (at) => isStaleAfter(at) && pacer.ask(),
        lookupsChanged: (at) => isAfterStart(at) && page.#lookups.ask(),
      }),
    );
    return { page, pacer };
  }

  private constructor() {
    this.#teardown.add(
      core.watch(() => {
        core.trackMembers(core.openForms);
        core.trackMembers(core.openCells);
        core.untracked(() => this.#followForms());
        this.reconsiderSoon();
      }),
    );
  }

  /** Whether a form or an open cell shows a record. */
  isEditing(record: object): boolean {
    const isOnForm = [...core.openForms.keys()].some(({ model }) => model === record);
    return isOnForm || [...core.openCells.values()].includes(record);
  }

  /** Takes readings into their records. Returns false if any of them has to be read again. */
  takeIn(readings: Reading[]): boolean {
    let isDone = true;
    this.#carefully((typing) => {
      for (const reading of readings) if (!this.#versions.takeIn(reading, typing)) isDone = false;
    });
    return isDone;
  }

  /** A person's edit may have gone, and with it a clash. */
  reconsiderSoon(): void {
    if (!this.#versions.hasLeftovers) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#versions.keepOnly((record) => [...this.#followers].some((follower) => follower.has(record)));
      this.#carefully((typing) => this.#versions.reconsider(typing));
    });
  }

  #carefully(change: (typing: Typing) => void): void {
    core.settle();
    const forms = [...this.#forms.values()];
    const typing = new Typing([...core.openCells.keys(), ...forms.flatMap((form) => form.busyControls())]);
    const finishers = forms.map((form) => form.prepare());
    change(typing);
    for (const follower of this.#followers) follower.recount?.();
    core.settle();
    for (const finish of finishers) finish();
  }

  #followForms(): void {
    for (const [binding, form] of this.#forms) {
      if (core.openForms.has(binding)) continue;
      form.dispose();
      this.#forms.delete(binding);
    }
    for (const [binding, open] of core.openForms) {
      if (this.#forms.has(binding)) continue;
      this.#forms.set(binding, new LiveForm(binding, open, () => this.reconsiderSoon()));
    }
  }

  #leave(follower: Follower): void {
    this.#followers.delete(follower);
    if (this.#followers.size) return this.reconsiderSoon();
    shared = undefined;
    clearTimeout(this.#timer);
    this.#teardown.run();
    this.#lookups.stop();
    this.#versions.keepOnly(() => false);
    for (const form of this.#forms.values()) form.dispose();
    this.#forms.clear();
  }
}
