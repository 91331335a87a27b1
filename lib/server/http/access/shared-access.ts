import type { Model } from '../../../model/field.js';
import { accessTo, type Access } from './access.js';
import { ACTIONS, UNLIMITED, type Permits } from './grant.js';

/** By model, and then by which actions are allowed on it and on each of its details. */
const shared = new WeakMap<Model, Map<string, Access>>();

function hasLimits(permits: Permits): boolean {
  return ACTIONS.some((action) => permits[action] && permits[action] !== UNLIMITED);
}

/** As `accessTo`. Where `authorize` has said only yes or no, requests with the same answers share one account. */
export function sharedAccessTo(model: Model, own: Permits, ofDetails: Map<Model, Permits>): Access {
  const all = [own, ...ofDetails.values()];
  if (all.some(hasLimits)) return accessTo(model, own, ofDetails);
  const answers = all.map((permits) => ACTIONS.filter((action) => permits[action]).join()).join(';');
  if (!shared.has(model)) shared.set(model, new Map());
  const byAnswers = shared.get(model)!;
  if (!byAnswers.has(answers)) byAnswers.set(answers, accessTo(model, own, ofDetails));
  return byAnswers.get(answers)!;
}
