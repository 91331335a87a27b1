import type { BoundControl } from '../../binding/controls/bound-control.js';
import { placeOf } from '../../binding/messages/find-issues.js';
import type { BindingOptions } from '../../binding/options.js';
import { issueAt, type Issue } from '../../validation/issue.js';

const filesOf = ({ control }: BoundControl) => [...(control.element.files ?? [])];

/** The files that a person has picked for `file` fields. No store keeps them, and the person must not think so. */
export class PickedFiles {
  readonly #editors: () => BoundControl[];
  readonly #options: BindingOptions;
  readonly #told = new WeakSet<File>();

  constructor(editors: () => BoundControl[], options: BindingOptions) {
    this.#editors = editors;
    this.#options = options;
  }

  /** Whether there is one that the person has not been told of. */
  get hasUntold(): boolean {
    return this.#controls().some((bound) => filesOf(bound).some((file) => !this.#told.has(file)));
  }

  /** What to tell the person. */
  tell(): Issue[] {
    return this.#controls().map((bound) => {
      const files = filesOf(bound);
      for (const file of files) this.#told.add(file);
      const names = files.map(({ name }) => name).join(', ');
      return issueAt(
        placeOf(bound, this.#options),
        'fileNotStored',
        [names],
        '{label}: {0} is not stored, because files are not saved with the record.',
      );
    });
  }

  #controls(): BoundControl[] {
    return this.#editors().filter((bound) => bound.field.type === 'file' && filesOf(bound).length);
  }
}
