import type { Model, ModelClass } from '../../../model/field.js';
import { isRecord } from '../../../model/observe/observe.js';
import { checkQuery, type Test } from '../../../store/query.js';
import { matcherOf } from '../../../store/run-query.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Where } from '../../../store/store.js';
import type { User } from '../../../store/user.js';
import { messageOf } from '../../../validation/issue.js';

export const ACTIONS = ['read', 'create', 'update', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/** A permission with limits. Paths have no indexes: `orders.cost` is that field of every order. */
export interface Grant {
  /** The rows that are meant. A write must also leave its row among them. */
  where?: Where<object>;
  /** Fields that are never sent, searched, sorted by or written. */
  hide?: string[];
  /** Fields that are shown but not written. */
  lock?: string[];
}

export type Answer = boolean | Grant | Response;

/** Decides what a request may do. A Response, such as a 401, is sent as it is. */
export type Authorize<U extends User = User> = (
  request: Request,
  model: ModelClass,
  action: Action,
  user?: U,
) => Answer | Promise<Answer>;

/** What one action may do with one model's rows. */
export interface Permit {
  conditions: Test[];
  matches(row: Plain): boolean;
  hide: string[];
  lock: string[];
}

/** A missing permit is a refusal. */
export type Permits = Partial<Record<Action, Permit>>;

export const UNLIMITED: Permit = { conditions: [], matches: () => true, hide: [], lock: [] };

/** The limits in an answer. Undefined for a refusal. */
export function grantOf(answer: Answer): Grant | undefined {
  if (!answer || answer instanceof Response) return undefined;
  return answer === true ? {} : answer;
}

/** The entries of a `where`, with those within `$or` and `$and` in their place. An empty branch stays as it is. */
function entriesIn(where: object): [string, unknown][] {
  return Object.entries(where).flatMap(([path, test]): [string, unknown][] => {
    if ((path !== '$or' && path !== '$and') || !Array.isArray(test)) return [[path, test]];
    return test.flatMap((branch) => (Object.keys(Object(branch)).length ? entriesIn(branch) : [[path, {}]]));
  });
}

export function pathsInWhere(where: object = {}): string[] {
  return entriesIn(where).map(([path]) => path);
}

/** A grant whose paths all fit a model, ready for use. */
export function permitOf(model: Model, { where = {}, hide = [], lock = [] }: Grant): Permit {
  try {
    const [empty] = entriesIn(where).find(([, test]) => isRecord(test) && !Object.keys(test).length) ?? [];
    if (empty) throw new Error(`The condition on ${empty} is empty.`);
    const conditions = Object.keys(where).length ? checkQuery(model, { where }).conditions : [];
    return { conditions, matches: matcherOf({ conditions, words: [], searched: [] }), hide, lock };
  } catch (cause) {
    throw new Error(`authorize gave a where that does not fit: ${messageOf(cause)}`, { cause });
  }
}
