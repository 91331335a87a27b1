import type { Model } from '../../../model/field.js';
import { append } from '../../../model/list-map.js';
import { isUnavailable } from '../../connection/availability.js';
import { fingerprintsOfConditions, type Fingerprints } from '../../live/fingerprints.js';
import type { LiveOptions } from '../../live/options.js';
import { tableIdOf } from '../../live/table-id.js';
import { tableOf } from '../../repository/mapping/table-cache.js';
import type { Table } from '../../repository/mapping/table.js';
import { lookedUpBy, type LiveCall } from './looked-up.js';

/** Why a listener wants to hear of a table. */
export interface Interest {
  /** The names of a served model that shows something of it. */
  names: string[];
  isLookup: boolean;
  /** The rows that the listener may read. */
  limit: Fingerprints;
  /** A row that is saved along with a record of these tables is told of by that record, whose limit then holds. */
  toldBy: ReadonlySet<string>;
}

const NONE = new Set<string>();

/** Finds out, for one request, which tables it is to hear of. It hears of none that it may not read. */
export class Interests {
  readonly byTable = new Map<string, Interest[]>();

  constructor(
    readonly call: LiveCall,
    readonly live: LiveOptions,
  ) {}

  /** Adds what one served model shows. A form that only adds records still has lookups. */
  async add(model: Model, names: string[]): Promise<void> {
    const { gate } = this.call;
    const mayRead = !!(await gate.permit(model, 'read'));
    if (!mayRead && !(await gate.permit(model, 'create'))) return;
    const own = await this.#tableOf(model);
    if (!own) return;
    const heard = new Set<string>();
    const hear = async (table: Table, rest: Pick<Interest, 'isLookup' | 'toldBy'>) => {
      const id = tableIdOf(table, this.live);
      const isKnown = gate.models.known.includes(table.model);
      const permit = isKnown ? await gate.permit(table.model, 'read') : undefined;
      // A detail with no route of its own is allowed along with its master, and so is a link.
      const isPart = !rest.isLookup && !gate.models.served.includes(table.model);
      if (!permit && !isPart) return;
      const limit = fingerprintsOfConditions(table, permit?.conditions ?? []);
      append(this.byTable, id, { ...rest, names, limit });
      heard.add(id);
    };
    for (const table of mayRead ? own.family : [])
      await hear(table, { isLookup: false, toldBy: table === own ? NONE : heard });
    for (const other of lookedUpBy(model, this.call)) {
      const table = await this.#tableOf(other);
      if (table) await hear(table, { isLookup: true, toldBy: NONE });
    }
  }

  /** A model that does not fit its table fails its own requests, and is no reason to tell of no others. */
  async #tableOf(model: Model): Promise<Table | undefined> {
    try {
      return await tableOf(this.call.database, model);
    } catch (error) {
      if (isUnavailable(error)) throw error;
      return undefined;
    }
  }
}
