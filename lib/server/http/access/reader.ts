import { isDetail } from '../../../store/keys.js';
import type { Reader } from '../../repository/reading/prepare-query.js';
import type { Access } from './access.js';
import type { Gate } from './gate.js';

/** What a request's queries may ask about: only what it could also have read. */
export function readerOf(gate: Gate, access: Access): Reader {
  const detailsAt = (name: string) =>
    access.fields.find(({ field }) => field.name === name && isDetail(field));
  return {
    conditions: access.permits.read?.conditions ?? [],
    isConcealed(path) {
      const list = detailsAt(path);
      return list ? !list.isKnown : access.conceals(path);
    },
    isUnsent: (path) => access.along(path).some(({ isHidden, isSent }) => isHidden || !isSent),
    ofDetails: (name) => readerOf(gate, detailsAt(name)!.inner!),
    async ofReferred(model) {
      const referred = await gate.survey(model, ['read']);
      if (!referred.permits.read) return undefined;
      // `authorize` may allow a model that has no route for the sake of a select, which shows only a name.
      return { ...readerOf(gate, referred), hasLookupOnly: !gate.models.served.includes(model) };
    },
  };
}
