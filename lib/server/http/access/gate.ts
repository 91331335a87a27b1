import { simplify } from '../../../model/convention/names.js';
import { fieldAt } from '../../../model/declare/describe.js';
import type { Model } from '../../../model/field.js';
import { familyOf } from '../../../store/changed-rows.js';
import { isDetail } from '../../../store/keys.js';
import { scalarsOf } from '../../../store/query.js';
import { Problem } from '../problem.js';
import type { Access } from './access.js';
import { ACTIONS, grantOf, pathsInWhere, permitOf, UNLIMITED } from './grant.js';
import type { Action, Answer, Authorize, Grant, Permit, Permits } from './grant.js';
import { withLinkLimits } from './link-limits.js';
import { sharedAccessTo } from './shared-access.js';

/** The models of one handler. */
export interface Models {
  /** Those that have routes. */
  served: Model[];
  /** Those, and all that they lead to as details, references or lookups. */
  known: Model[];
}

/** Carries the Response that `authorize` gave. */
export class Answered extends Error {
  constructor(readonly response: Response) {
    super('authorize answered the request.');
  }
}

const LIMITS = ['where', 'hide', 'lock'] as const;
type Limit = (typeof LIMITS)[number];

function pathsIn(grant: Grant | undefined, limit: Limit): string[] {
  return limit === 'where' ? pathsInWhere(grant?.where) : (grant?.[limit] ?? []);
}

function fits(model: Model, limit: Limit, path: string): boolean {
  if (limit === 'where') return scalarsOf(model).some(([own]) => own === path);
  return !!fieldAt(model, path.split('.'));
}

/** Asks `authorize` about one request, once for each model and action. */
export class Gate {
  readonly #answers = new Map<Model, Map<Action, Promise<Answer>>>();

  constructor(
    readonly request: Request,
    readonly authorize: Authorize,
    readonly models: Models,
  ) {}

  /** What the request may do by way of some actions. Refuses it if one of `needed` is not allowed. */
  async open(model: Model, needed: Action[]): Promise<Access> {
    for (const action of needed) await this.demandOneOf(model, [action]);
    return this.survey(model, [...new Set<Action>(['read', ...needed])]);
  }

  /** Refuses the request, as its first action is refused, unless one of the actions is allowed. */
  async demandOneOf(model: Model, actions: Action[]): Promise<void> {
    for (const action of actions) if (grantOf(await this.#ask(model, action))) return;
    const answer = await this.#ask(model, actions[0]!);
    throw answer instanceof Response
      ? new Answered(answer)
      : new Problem(403, `You may not ${actions[0]} these records.`);
  }

  /** As `open`, but what is refused is only left out. */
  async survey(model: Model, actions: Action[]): Promise<Access> {
    const own: Permits = {};
    for (const action of actions) own[action] = await this.permit(model, action);
    // Any write to a master may add, change and remove its rows.
    const rowActions = actions.length > 1 ? ACTIONS : actions;
    const ofDetails = new Map<Model, Permits>();
    for (const master of familyOf(model)) {
      for (const rows of master.fields.filter(isDetail).map((field) => field.model!)) {
        if (ofDetails.has(rows)) continue;
        // A detail with no route of its own is a part of its master, and is allowed along with it.
        const fallback = this.models.served.includes(rows) ? undefined : UNLIMITED;
        const permits: Permits = {};
        for (const action of rowActions) permits[action] = (await this.permit(rows, action)) ?? fallback;
        ofDetails.set(rows, permits);
      }
    }
    return sharedAccessTo(model, own, ofDetails);
  }

  /** Undefined where the action is refused. */
  async permit(model: Model, action: Action): Promise<Permit | undefined> {
    const answer = await this.#ask(model, action);
    const grant = grantOf(answer);
    if (!grant) return undefined;
    // A list of links may be limited by what is said of its table.
    if (answer === true && !model.fields.some(({ through }) => through)) return UNLIMITED;
    const stray = Object.keys(grant).find((name) => !LIMITS.includes(name as Limit));
    if (stray) throw new Error(`authorize gave "${stray}", which is neither where, hide nor lock.`);
    for (const limit of LIMITS) {
      for (const path of pathsIn(grant, limit)) {
        if (!fits(model, limit, path) && !(await this.#isMeantForAnother(model, limit, path)))
          throw new Error(
            `authorize gave "${path}" in ${limit} for ${model.Class.name}, which has no such property.`,
          );
      }
    }
    const fitting = Object.entries(grant.where ?? {}).filter(([name, test]) => {
      const paths = pathsInWhere({ [name]: test });
      return !paths.length || paths.some((path) => fits(model, 'where', path));
    });
    const others = { known: this.models.known, grantFor: this.#grantForRows };
    return permitOf(
      model,
      await withLinkLimits(model, { ...grant, where: Object.fromEntries(fitting) }, others),
    );
  }

  /** Rows with no route of their own are allowed along with their master. */
  readonly #grantForRows = async (rows: Model, action: Action): Promise<Grant | undefined> =>
    grantOf(await this.#ask(rows, action)) ?? (this.models.served.includes(rows) ? undefined : {});

  #ask(model: Model, action: Action): Promise<Answer> {
    if (!this.#answers.has(model)) this.#answers.set(model, new Map());
    const answers = this.#answers.get(model)!;
    if (!answers.has(action))
      answers.set(action, Promise.resolve(this.authorize(this.request, model.Class, action)));
    return answers.get(action)!;
  }

  /**
   * A misspelt limit would be no limit. But one answer often serves all models, so a path that a model lacks is let
   * through if a model that has it is given it too. A model with a route of its own must fit its `where` in any case.
   */
  async #isMeantForAnother(model: Model, limit: Limit, path: string): Promise<boolean> {
    if (limit === 'where' && this.models.served.includes(model)) return false;
    if (scalarsOf(model).some(([own]) => simplify(own) === simplify(path))) return false;
    for (const other of new Set([...this.#answers.keys(), ...this.models.known])) {
      if (!fits(other, limit, path)) continue;
      for (const action of new Set([...(this.#answers.get(other)?.keys() ?? []), ...ACTIONS])) {
        if (pathsIn(grantOf(await this.#ask(other, action)), limit).includes(path)) return true;
      }
    }
    return false;
  }
}
