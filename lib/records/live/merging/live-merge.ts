import type { Field, Model } from '../../../model/field.js';
import type { Plain } from '../../../store/snapshot.js';
import { core } from '../core.js';
import type { Mark } from '../marks.js';
import { clashWith, REMOVED_ROW } from './lasting-marks.js';
import { objectsIn, type Typing } from './typing.js';

/** A record, or a part of one, as it was loaded and as it is stored now. */
interface Versions<T = Plain> {
  base: T;
  theirs: T;
}

/**
 * Brings a record up to what is stored, apart from what its person has changed or is typing. Where both have changed
 * a field, its baseline stays as it was, so that saving meets the same conflict as it would have without this.
 */
export class LiveMerge {
  readonly marks: { owner: object; name: string; mark: Mark }[] = [];
  /** False where something that is stored could not be taken in. */
  isComplete = true;

  constructor(readonly typing: Typing) {}

  /** Changes the record in place, and returns its new baseline. */
  record(model: Model, record: Plain, { base, theirs }: Versions): Plain {
    const baseline = { ...base };
    for (const field of model.fields) {
      const { name } = field;
      if (!core.isStored(field) || core.same(base[name], theirs[name])) continue;
      baseline[name] = this.#field(model, field, record, { base: base[name], theirs: theirs[name] });
    }
    return baseline;
  }

  #field(model: Model, field: Field, owner: Plain, versions: Versions<unknown>): unknown {
    const { name, model: inner, list } = field;
    const { base, theirs } = versions;
    if (core.isDetail(field))
      return this.#rows(field, owner, { base: core.rowsOf(base), theirs: core.rowsOf(theirs) });
    const isNested = inner && !list && owner[name] && base && theirs;
    if (isNested) return this.record(inner, owner[name] as Plain, versions as Versions);
    return this.#value({ ...model, fields: [field] }, owner, versions);
  }

  /** `oneField` is a model with only the field that is meant. */
  #value(oneField: Model, owner: Plain, { base, theirs }: Versions<unknown>): unknown {
    const field = oneField.fields[0]!;
    const { name, version } = field;
    const mine = core.snapshot(oneField, owner);
    let isClash = this.typing.isAt(owner, name);
    const noteClash = () => {
      isClash ||= !core.isFileList(field) && !core.same(mine[name], theirs);
      return true;
    };
    const stored = { [name]: theirs };
    const change = core.diff(oneField, { [name]: base }, mine);
    const merged = change && !version ? core.merge(oneField, stored, change, noteClash) : stored;
    const isNews = !core.same(mine[name], merged[name]);
    if (isClash && (isNews || !core.same(mine[name], theirs))) {
      this.#leave(owner, name, clashWith(theirs));
      return base;
    }
    if (!isNews) return theirs;
    core.restore(oneField, owner, merged);
    this.#noteChanged(owner, name);
    for (const part of objectsIn(owner[name])) this.#noteChanged(part, core.WHOLE);
    return theirs;
  }

  #rows(field: Field, owner: Plain, { base, theirs }: Versions<Plain[]>): Plain[] {
    const rowModel = field.model!;
    const findOld = core.finderByKey(rowModel, base);
    const findTheirs = core.finderByKey(rowModel, theirs);
    const findMine = core.finderByKey(rowModel, owner[field.name]);
    const baseline: Plain[] = [];
    const added: Plain[] = [];
    for (const stored of theirs) {
      const old = findOld(stored);
      const mine = findMine(stored);
      if (old && mine) baseline.push(this.record(rowModel, mine, { base: old, theirs: stored }));
      else if (old) baseline.push(this.#removedByMe(rowModel, { base: old, theirs: stored }));
      else if (mine) this.#leave(mine, core.WHOLE, clashWith(undefined));
      else added.push(stored);
    }
    const gone = new Set<Plain>();
    for (const old of base) {
      const mine = !findTheirs(old) && findMine(old);
      if (!mine) continue;
      const isInUse = this.typing.isWithin(mine) || !!core.diff(rowModel, old, core.snapshot(rowModel, mine));
      if (!isInUse) gone.add(mine);
      else {
        baseline.push(old);
        this.#leave(mine, core.WHOLE, REMOVED_ROW);
      }
    }
    if (gone.size || added.length) this.#rearrange(field, owner, { gone, added, theirs });
    const findKept = core.finderByKey(rowModel, [...baseline, ...added]);
    const removedByThem = baseline.filter((row) => !findTheirs(row));
    return [...theirs.map(findKept).filter((row) => !!row), ...removedByThem];
  }

  #removedByMe(rowModel: Model, { base, theirs }: Versions): Plain {
    if (core.diff(rowModel, base, theirs)) this.isComplete = false;
    return base;
  }

  /** No row that stays is moved. A new one goes behind the one that it follows in the store. */
  #rearrange(
    field: Field,
    owner: Plain,
    { gone, added, theirs }: { gone: Set<Plain>; added: Plain[]; theirs: Plain[] },
  ): void {
    const rowModel = field.model!;
    owner[field.name] ??= [];
    const list = core.rowsOf(owner[field.name]);
    for (const row of gone) list.splice(list.indexOf(row), 1);
    const findMine = core.finderByKey(rowModel, list);
    let place = 0;
    for (const stored of theirs) {
      const mine = findMine(stored);
      if (mine) place = list.indexOf(mine) + 1;
      if (!added.includes(stored)) continue;
      const row = core.restore(rowModel, new rowModel.Class() as Plain, stored);
      list.splice(place, 0, row);
      place++;
      for (const part of objectsIn(row)) this.#noteChanged(part, core.WHOLE);
    }
  }

  #noteChanged(owner: object, name: string): void {
    this.marks.push({ owner, name, mark: { kind: 'changed' } });
  }

  #leave(owner: object, name: string, mark: Mark): void {
    this.isComplete = false;
    this.marks.push({ owner, name, mark });
  }
}
