import { fieldAt } from '../../model/declare/describe.js';
import type { Field, Model, ModelClass } from '../../model/field.js';
import { isWithin, withoutIndexes } from '../../model/paths.js';
import { isDetail } from '../../store/keys.js';
import { checkQuery, scalarsOf, type Condition } from '../../store/query.js';
import { matcherOf } from '../../store/run-query.js';
import type { Plain } from '../../store/snapshot.js';
import type { Where } from '../../store/store.js';
import { crossingsOf } from '../../store/wire.js';
import { messageOf } from '../../validation/issue.js';
import { Problem } from './problem.js';

export type Action = 'read' | 'create' | 'update' | 'delete';

/** A permission with limits. Paths have no indexes: `orders.cost` is that field of every order. */
export interface Grant {
  /** The rows that are meant. A write must also leave its row among them. */
  where?: Where<object>;
  /** Fields that are never sent, searched, sorted by or written. */
  hide?: string[];
  /** Fields that are shown but not written. */
  lock?: string[];
}

/** Decides what a request may do. A Response, such as a 401, is sent as it is. */
export type Authorize = (
  request: Request,
  model: ModelClass,
  action: Action,
) => boolean | Grant | Response | Promise<boolean | Grant | Response>;

/** What one action may do with one model's rows. */
export interface Permit {
  conditions: Condition[];
  matches(row: Plain): boolean;
}

/** What a request may do with a model's rows at one place in a record. A missing permit is a refusal. */
export interface Access {
  model: Model;
  permits: Partial<Record<Action, Permit>>;
  hidden: string[];
  locked: string[];
  details: Map<Field, Access>;
}

/** Carries the Response that `authorize` gave. */
export class Answered extends Error {
  constructor(readonly response: Response) {
    super('authorize answered the request.');
  }
}

/** The paths that lie below a field, as seen from within it. */
export function below(paths: string[], name: string): string[] {
  return paths.flatMap((path) => (path.startsWith(`${name}.`) ? [path.slice(name.length + 1)] : []));
}

/** Whether a path, with or without indexes, leads to something that the request may not see. */
export function isHidden(access: Access, path: string): boolean {
  const plain = withoutIndexes(path);
  const [detail, rows] = [...access.details].find(([{ name }]) => plain.startsWith(`${name}.`)) ?? [];
  return (
    access.hidden.some((hidden) => isWithin(plain, hidden)) ||
    (!!rows && isHidden(rows, plain.slice(detail!.name.length + 1)))
  );
}

/** What `@Exclude` keeps out of replies must not be found out by a query either. */
export function isUnqueryable(access: Access, path: string): boolean {
  let model: Model | undefined = access.model;
  for (const name of path.split('.')) {
    const crossing: ReturnType<typeof crossingsOf>[number] | undefined =
      model && crossingsOf(model).find(({ field }) => field.name === name);
    if (crossing && !crossing.isSent) return true;
    model = crossing?.field.model;
  }
  return isHidden(access, path);
}

/** Asks `authorize` about one request, once for each model and action. */
export class Gate {
  readonly #answers = new Map<Model, Partial<Record<Action, Promise<boolean | Grant | Response>>>>();

  constructor(
    readonly request: Request,
    readonly authorize: Authorize,
    readonly served: Model[],
  ) {}

  #ask(model: Model, action: Action) {
    const answers = this.#answers.get(model) ?? {};
    this.#answers.set(model, answers);
    return (answers[action] ??= Promise.resolve(this.authorize(this.request, model.Class, action)));
  }

  /** A misspelt limit would otherwise be no limit. One answer may serve all models, so a path need fit only one. */
  #check(model: Model, { hide = [], lock = [], ...rest }: Grant): void {
    const all = new Set([model, ...this.served]);
    for (const { fields } of all)
      for (const field of fields) all.add(field.model ?? field.references ?? model);
    const stray =
      Object.keys(rest).find((name) => name !== 'where') ??
      [...hide, ...lock].find((path) => ![...all].some((each) => fieldAt(each, path.split('.'))));
    if (stray)
      throw new Error(
        `authorize gave "${stray}", which is neither where, hide or lock, nor a path of any model.`,
      );
  }

  #permit(model: Model, { where = {} }: Grant): Permit {
    // One answer often serves all models, so a model with no route of its own takes the conditions that fit it.
    const known = new Set(scalarsOf(model).map(([path]) => path));
    const entries = Object.entries(where).filter(([path]) => known.has(path) || this.served.includes(model));
    try {
      const { conditions } = checkQuery(model, { where: Object.fromEntries(entries) });
      return { conditions, matches: matcherOf({ conditions, words: [], searched: [] }) };
    } catch (cause) {
      throw new Error(`authorize gave a where that does not fit: ${messageOf(cause)}`, { cause });
    }
  }

  /** What the request may do by way of some actions. Refuses it if one of `needed` is not allowed. */
  async open(model: Model, needed: Action[]): Promise<Access> {
    for (const action of needed) {
      const answer = await this.#ask(model, action);
      if (answer instanceof Response) throw new Answered(answer);
      if (!answer) throw new Problem(403, `You may not ${action} these records.`);
    }
    return this.#access(model, [...new Set<Action>(['read', ...needed])], [], [], new Map());
  }

  /** As `open`, but what is refused is only left out. */
  survey(model: Model, actions: Action[]): Promise<Access> {
    return this.#access(model, actions, [], [], new Map());
  }

  async #access(
    model: Model,
    actions: Action[],
    hidden: string[],
    locked: string[],
    above: Map<Model, Access>,
  ): Promise<Access> {
    const access: Access = { model, permits: {}, hidden, locked, details: new Map() };
    for (const action of actions) {
      const answer = await this.#ask(model, action);
      // A detail with no route of its own is a part of its master, and is allowed along with it.
      const isPart = above.size > 0 && !this.served.includes(model);
      const grant = answer && !(answer instanceof Response) ? answer : isPart;
      if (!grant) continue;
      const limits = grant === true ? {} : grant;
      this.#check(model, limits);
      access.permits[action] = this.#permit(model, limits);
      hidden.push(...(limits.hide ?? []));
      locked.push(...(limits.lock ?? []));
    }
    const inner = actions.length > 1 ? (['read', 'create', 'update', 'delete'] as Action[]) : actions;
    const path = new Map(above).set(model, access);
    for (const field of model.fields.filter(isDetail)) {
      // Where a model comes up again within itself, its limits go round in a circle.
      const known = field.model === model && above.has(model) ? access : above.get(field.model!);
      const rows =
        known ??
        (await this.#access(field.model!, inner, below(hidden, field.name), below(locked, field.name), path));
      access.details.set(field, rows);
      if (!rows.permits.read) hidden.push(field.name);
    }
    return access;
  }
}
