import type { Field, Model } from '../../../model/field.js';
import { withoutIndexes } from '../../../model/paths.js';
import { crossingsOf, type Crossing } from '../../../store/http/crossings.js';
import { isDetail, isStored } from '../../../store/keys.js';
import { foreignKeyOf } from '../../../store/relations.js';
import { UNLIMITED, type Permits } from './grant.js';

// The limits from `authorize` and class-transformer's decorators, worked out for each field at each depth.
// Everything that leaves the handler (view.ts) and everything that enters it (guard.ts) is held to this one account.

/** What a request may do with one field. */
export interface FieldAccess extends Crossing {
  /** By `authorize`: for this request, the field does not exist. */
  isHidden: boolean;
  /** Whether its true value goes out. Only then may it be searched, sorted by or compared with a guess. */
  isKnown: boolean;
  isWritable: boolean;
  /** For a nested object or a list of them. */
  inner?: Access;
}

/** What a request may do with a model at one place in a record. */
export class Access {
  readonly fields: FieldAccess[] = [];
  readonly #answers = new WeakMap<FieldTest, boolean>();

  constructor(
    readonly model: Model,
    readonly permits: Permits,
    /** `row` has a table, `columns` is laid flat in a row's, and `json` lies in one column. */
    readonly storage: 'row' | 'columns' | 'json',
  ) {}

  /** Whether the request has no way to say which row it means. */
  get hidesKey(): boolean {
    return this.fields.some(({ field, isKnown }) => field.key && !isKnown);
  }

  /** Whether a test holds for any field, at any depth. */
  some(test: FieldTest): boolean {
    if (!this.#answers.has(test)) {
      const all = new Set<Access>([this]);
      for (const { fields } of all) for (const { inner } of fields) if (inner) all.add(inner);
      this.#answers.set(
        test,
        [...all].some(({ fields }) => fields.some(test)),
      );
    }
    return this.#answers.get(test)!;
  }

  /** The fields along a path, with or without indexes, as far as they exist. */
  along(path: string): FieldAccess[] {
    const found: FieldAccess[] = [];
    for (const step of withoutIndexes(path).split('.').filter(Boolean)) {
      const fields = found.length ? found.at(-1)!.inner?.fields : this.fields;
      const next = fields?.find(({ field }) => field.name === step);
      if (!next) break;
      found.push(next);
    }
    return found;
  }

  /** Whether any part of what a path leads to is kept from the request. */
  conceals(path: string): boolean {
    const fields = this.along(path);
    return !fields.length || fields.some(isConcealed) || !!fields.at(-1)!.inner?.some(isConcealed);
  }
}

type FieldTest = (field: FieldAccess) => boolean;

export const isHiddenField: FieldTest = ({ isHidden }) => isHidden;
export const isConcealed: FieldTest = ({ isKnown }) => !isKnown;
export const isProtected: FieldTest = ({ isKnown, isWritable }) => !isKnown || !isWritable;

const ALL_ALLOWED: Permits = { read: UNLIMITED, create: UNLIMITED, update: UNLIMITED, delete: UNLIMITED };

/** What a place in a record takes over from the places above it. */
interface Place {
  model: Model;
  permits: Permits;
  storage: Access['storage'];
  hidden: string[];
  locked: string[];
  /** It lies in something that may be written, but is not sent as it is. */
  isBlind: boolean;
  /** The models that it is nested in, back to its row. */
  above: Model[];
}

/** The paths that lie below a field, as seen from within it. */
function below(paths: string[], name: string): string[] {
  return paths.flatMap((path) => (path.startsWith(`${name}.`) ? [path.slice(name.length + 1)] : []));
}

/** As the columns are laid out: see `wantedColumns`. */
function storageOf(field: Field, { storage, model, above }: Place): Access['storage'] {
  if (storage === 'row' && isDetail(field)) return 'row';
  const isFlat = storage !== 'json' && !field.list && ![...above, model].includes(field.model!);
  return isFlat ? 'columns' : 'json';
}

/** `ofDetails` has the permits for each model that is a detail at some depth. */
export function accessTo(root: Model, permits: Permits, ofDetails: Map<Model, Permits>): Access {
  /** Where a model comes up again within itself, its limits soon repeat. */
  const made = new Map<Model, Map<string, Access>>();

  const make = (place: Place): Access => {
    const { model, storage, isBlind } = place;
    const own = Object.values(place.permits).filter(Boolean);
    const hidden = [...new Set([...place.hidden, ...own.flatMap(({ hide }) => hide)])].sort();
    const locked = [...new Set([...place.locked, ...own.flatMap(({ lock }) => lock)])].sort();
    const id = JSON.stringify([place.permits === permits, storage, isBlind, hidden, locked]);
    const known = made.get(model)?.get(id);
    if (known) return known;
    const access = new Access(model, place.permits, storage);
    made.set(model, (made.get(model) ?? new Map<string, Access>()).set(id, access));

    for (const crossing of crossingsOf(model).filter(({ field }) => isStored(field))) {
      const { field, isSent, isMasked, isAccepted } = crossing;
      const innerStorage = field.model && storageOf(field, place);
      const innerPermits = innerStorage === 'row' ? ofDetails.get(field.model!)! : ALL_ALLOWED;
      const isHidden = hidden.includes(field.name) || !innerPermits.read;
      const isKnown = !isHidden && isSent && !isMasked && (!isBlind || !!field.key);
      const isWritable = !isHidden && isAccepted && !field.readOnly && !locked.includes(field.name);
      // A row's foreign key is its master's key.
      const hidesLink = innerStorage === 'row' && model.keys.some(({ name }) => hidden.includes(name));
      const inner =
        innerStorage &&
        make({
          model: field.model!,
          permits: innerPermits,
          storage: innerStorage,
          hidden: [...below(hidden, field.name), ...(hidesLink ? foreignKeyOf(model, field) : [])],
          locked: below(locked, field.name),
          isBlind: !isKnown,
          above: innerStorage === 'row' ? [] : [...place.above, model],
        });
      access.fields.push({ isHidden, isKnown, isWritable, inner, ...crossing });
    }
    return access;
  };

  return make({
    model: root,
    permits,
    storage: 'row',
    hidden: [],
    locked: [],
    isBlind: !permits.read,
    above: [],
  });
}
