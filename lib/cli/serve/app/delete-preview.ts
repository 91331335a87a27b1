import type { Consequence, DeletePreview } from '../../../app/catalog.js';
import { append } from '../../../model/list-map.js';
import type { Database } from '../../../server/connection/database.js';
import { fullNameOf, joinSql, quoteTable, type Sql, type TableName } from '../../../server/dialects/sql.js';
import type { ForeignKeyInfo, TableInfo } from '../../../server/dialects/table-info.js';
import type { Table } from '../../../server/repository/mapping/table.js';
import { amongSql, anyOf } from '../../../server/repository/reading/sql-query.js';

/** Each step nests one more query, and databases limit that. */
const LONGEST_CHAIN = 10;

/** One table's reference to another, and what deleting there does here. */
interface Tie {
  child: TableName;
  columns: string[];
  parent: TableName;
  targets: string[];
  effect: Consequence['effect'];
}

/** A table's rows that meet any of some tests. */
interface Reached {
  table: TableName;
  tests: Sql[];
  count: number;
}

function effectOf({ cascades, clears }: ForeignKeyInfo): Tie['effect'] {
  if (cascades) return 'deletes';
  return clears ? 'clears' : 'blocks';
}

/** The details and the links that the library itself deletes with a record, whatever their foreign keys say. */
function ownTies(root: Table): Tie[] {
  return root.family.flatMap((master) => {
    const tie = (child: Table, columns: string[]): Tie => {
      const targets = master.keys.map(({ info }) => info.name);
      return { child: child.info, columns, parent: master.info, targets, effect: 'deletes' };
    };
    return [
      ...master.details.map(({ table, link }) =>
        tie(
          table,
          link.map(({ info }) => info.name),
        ),
      ),
      ...master.links.map(({ table, from }) => tie(table, [from.info.name])),
    ];
  });
}

function declaredTies(tables: TableInfo[]): Tie[] {
  const byName = new Map(tables.map((table) => [fullNameOf(table), table]));
  const byLowerCase = new Map(tables.map((table) => [fullNameOf(table).toLowerCase(), table]));
  return tables.flatMap((child) =>
    child.foreignKeys.flatMap((key) => {
      const name = fullNameOf({ name: key.table, schema: key.schema });
      const parent = byName.get(name) ?? byLowerCase.get(name.toLowerCase());
      if (!parent) return [];
      const targets = key.targets.length ? key.targets : parent.key;
      return { child, columns: key.columns, parent, targets, effect: effectOf(key) };
    }),
  );
}

/** Follows a delete through the foreign keys, and counts each row once however many ways lead to it. */
class Follower {
  readonly reached = {
    deletes: new Map<string, Reached>(),
    clears: new Map<string, Reached>(),
    blocks: new Map<string, Reached>(),
  };
  isCutShort = false;
  readonly #tiesByParent = new Map<string, Tie[]>();

  constructor(
    readonly database: Database,
    ties: Tie[],
  ) {
    for (const tie of ties) append(this.#tiesByParent, fullNameOf(tie.parent), tie);
  }

  async reach(effect: Tie['effect'], table: TableName, test: Sql, depth = 0): Promise<void> {
    const name = fullNameOf(table);
    const before = this.reached[effect].get(name);
    const tests = [...(before?.tests ?? []), test];
    const count = await this.count(table, anyOf(tests));
    if (count === (before?.count ?? 0)) return;
    this.reached[effect].set(name, { table, tests, count });
    if (effect !== 'deletes') return;
    if (depth === LONGEST_CHAIN) this.isCutShort = true;
    else
      for (const tie of this.#tiesByParent.get(name) ?? [])
        await this.reach(tie.effect, tie.child, this.#referringTo(tie, test), depth + 1);
  }

  async count(table: TableName, test: Sql): Promise<number> {
    const from = quoteTable(this.database.dialect.quote, table);
    const [row] = await this.database.rows(joinSql([`select count(*) as n from ${from} where `, test]));
    return Number(row!.n);
  }

  #referringTo({ columns, parent, targets }: Tie, test: Sql): Sql {
    const { quote } = this.database.dialect;
    const list = (names: string[]) => names.map((name) => quote(name)).join(', ');
    return joinSql([
      `(${list(columns)}) in (select ${list(targets)} from ${quoteTable(quote, parent)} where `,
      test,
      ')',
    ]);
  }
}

/** What would go with some records, by table. Nothing is written. */
export async function previewDelete(
  database: Database,
  root: Table,
  keys: unknown[][],
  tables: TableInfo[],
): Promise<DeletePreview> {
  const follower = new Follower(database, [...ownTies(root), ...declaredTies(tables)]);
  const chosen = amongSql(root, root.keys, keys);
  await follower.reach('deletes', root.info, chosen);
  const consequences: Consequence[] = [];
  for (const effect of ['blocks', 'deletes', 'clears'] as const) {
    for (const [name, { table, tests }] of follower.reached[effect]) {
      const ownRows = name === fullNameOf(root.info) ? [chosen] : [];
      // A row that is deleted anyway neither stands in the way nor loses a reference.
      const toldElsewhere =
        effect === 'deletes' ? ownRows : (follower.reached.deletes.get(name)?.tests ?? []);
      const count = await follower.count(
        table,
        joinSql([anyOf(tests), ' and (', anyOf(toldElsewhere), ') is not true']),
      );
      if (count) consequences.push({ table: name, effect, count });
    }
  }
  return { consequences, isCutShort: follower.isCutShort };
}
