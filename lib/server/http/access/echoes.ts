import { isRecord } from '../../../model/observe/observe.js';
import { normalize } from '../../../store/normalize.js';
import { same, type Plain } from '../../../store/snapshot.js';
import { fromWire, toWire } from '../../../store/http/wire.js';
import type { Access, FieldAccess } from './access.js';
import { filterRecord, isShown } from './view.js';

// A value that is sent back as it was received need not arrive as it is stored: a `@Transform` respells or masks it,
// and a list's items come without their concealed fields. Such an echo is no change, and no clash.

/** Without what does not make the trip out and back. */
function comparable({ inner }: FieldAccess, value: unknown): unknown {
  if (!inner) return value;
  const strip = (item: unknown) => {
    if (!isRecord(item)) return item;
    const travelling = inner.fields.filter(
      ({ isHidden, isSent, isAccepted }) => !isHidden && isSent && isAccepted,
    );
    return travelling.map((each) => comparable(each, item[each.field.name]) ?? null);
  };
  return Array.isArray(value) ? value.map(strip) : strip(value);
}

/** A record as it comes back from a client that has only JSON, and from one that applies the class's transforms too. */
function tripsOf(access: Access, stored: Plain): Plain[] {
  const { model } = access;
  const sent = toWire(model, filterRecord(access, stored, isShown), { isReply: true });
  const trips = [sent];
  try {
    trips[0] = normalize(model, fromWire(model, sent, { isReply: true }), []);
    trips[1] = normalize(model, fromWire(model, toWire(model, trips[0])), []);
  } catch {
    // What an incoming transform cannot take cannot have come back.
  }
  return trips;
}

/** Tells echoes from new values, for one write. */
export class Echoes {
  readonly #trips = new Map<Plain, Plain[]>();

  /** Whether `value` is what a client was sent for a field of the object `stored`. */
  isEcho(access: Access, stored: Plain, field: FieldAccess, value: unknown): boolean {
    if (!field.isSent || !access.permits.read || (!field.inner && !field.transformIn && !field.transformOut))
      return false;
    if (!this.#trips.has(stored)) this.#trips.set(stored, tripsOf(access, stored));
    const given = comparable(field, value);
    return this.#trips.get(stored)!.some((trip) => same(comparable(field, trip[field.field.name]), given));
  }
}
