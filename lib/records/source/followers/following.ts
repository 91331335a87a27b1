import type { Teardown } from '../../../binding/dom.js';
import type { BindingOptions } from '../../../binding/options.js';
import type { Model } from '../../../model/field.js';
import type { Store } from '../../../store/store.js';
import type { Guard } from '../cursor.js';
import type { Filter } from '../rows.js';

/** A tie to a source, which `dispose` ends. */
export interface Following {
  dispose(): void;
}

/** What forms, selects and editors need of the `BindingSource` that they follow. */
export interface FollowedSource<T> {
  readonly model: Model;
  readonly store: Store<T & object> | undefined;
  readonly lookup: BindingOptions['lookup'];
  readonly guards: Set<Guard>;
  readonly current: T | undefined;
  readonly position: number;
  readonly count: number;
  at(index: number): T | undefined;
  moveTo(index: number): Promise<boolean>;
  find(test: Filter<T>): Promise<T | undefined>;
  add(record: T): T;
  remove(record: T): void;
  accept(record: T): void;
  isNew(record: T): boolean;
  isChanged(record: T): boolean;
  refresh(): Promise<void>;
}

export function addGuard<T>(source: FollowedSource<T>, teardown: Teardown, guard: Guard): void {
  source.guards.add(guard);
  teardown.add(() => source.guards.delete(guard));
}
