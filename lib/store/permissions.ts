import type { Model } from '../model/field.js';
import { observe } from '../model/observe/observe.js';
import { isWithin, withoutIndexes } from '../model/paths.js';
import type { WriteAction } from './changed-rows.js';
import { checkQuery } from './query.js';
import { matcherOf } from './run-query.js';
import type { Where } from './store.js';
import { trackingOf } from './tracking.js';

/** What one kind of write may do. */
export interface Permission {
  /** The stored records that it may be done to. Default: all that may be read. */
  where?: Where<object>;
  /** The paths, without indexes, that it may write, each with all that lies below it. Default: all. */
  fields?: string[];
}

/** What a user may write. This is advice for forms and grids: the server decides. */
export type Permissions = Record<WriteAction, Permission | false>;

/** A handler that knows its users marks each reply with this. Another value means that permissions should be fetched. */
export const USER_HEADER = 'formbinding-user';

/** For the classes that were made from a description. */
export const describedPermissions = new WeakMap<object, Permissions | undefined>();

/** What a store has been told of its user's permissions. Until it has, it allows everything. A watcher can follow it. */
export class KnownPermissions {
  readonly #state: { permissions: Permissions | undefined };

  constructor(readonly model: Model) {
    this.#state = observe({ permissions: describedPermissions.get(model.Class) });
  }

  set(permissions: Permissions | undefined): void {
    this.#state.permissions = permissions;
  }

  allows(action: WriteAction, record?: object, path?: string): boolean {
    const permission = this.#state.permissions?.[action];
    if (!permission) return permission === undefined;
    const { where, fields } = permission;
    const own = path && withoutIndexes(path);
    if (own && fields && !fields.some((field) => isWithin(own, field) || isWithin(field, own))) return false;
    const stored = record && trackingOf(record).baseline;
    if (!where || !stored) return true;
    try {
      return matcherOf(checkQuery(this.model, { where }))(stored);
    } catch {
      // The page's class lacks a property that the condition is on.
      return true;
    }
  }
}
