import { expect } from 'chai';
import { BindingSource, defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { apiOf } from '../../support/http.js';

const ROWS = 24_050;
const Item = defineModel('Item', { id: { key: true }, rank: { type: 'integer' } }, { table: 'items' });

for (const kind of DATABASES) {
  describe(`pages deep in a list on ${kind}`, () => {
    const database = useDatabase(kind);
    let items, asked;
    before(async () => {
      await ensureSchema(database.knex, [Item]);
      const rows = Array.from({ length: ROWS }, (_, at) => `(${(at + 1) * 2}, ${at % 7})`);
      await database.knex.raw(`insert into items (id, ??) values ${rows}`, ['rank']);
      items = new Repository(database.knex, Item);
    });
    afterEach(() =>
      database
        .knex('items')
        .where('id', '>', ROWS * 2)
        .delete(),
    );

    /** A source whose later queries are kept in `asked`. */
    async function open(store = new Repository(database.knex, Item), arrangement = undefined) {
      const find = store.find.bind(store);
      store.find = (query) => (asked.push(query), find(query));
      asked = [];
      const source = new BindingSource(store);
      await (arrangement ? source.arrange(arrangement) : undefined);
      await source.load(0, 0);
      asked = [];
      return source;
    }
    const deepestOffset = () => Math.max(...asked.map(({ offset = 0 }) => offset));
    async function shown(source, from, to, name = 'id') {
      await source.load(from, to);
      expect(source.error).to.equal(undefined);
      return Array.from({ length: to - from + 1 }, (_, at) => source.at(from + at)[name]);
    }
    const stored = async (query, from, to, name = 'id') =>
      (await items.find({ ...query, offset: from, limit: to - from + 1 })).map((row) => row[name]);

    const LISTS = {
      'in the order of its key': {},
      'in the reverse order': { sort: { path: 'id', direction: 'desc' } },
      'with a filter': { filter: { where: { $or: [{ rank: { lt: 3 } }, { rank: { gt: 3 } }] } } },
    };
    for (const [name, arrangement] of Object.entries(LISTS)) {
      it(`reads the end of a list ${name}, and goes back from there, with no deep offset`, async () => {
        const source = await open(undefined, arrangement);
        const query = { ...arrangement.filter, orderBy: { id: arrangement.sort?.direction ?? 'asc' } };
        const last = source.count - 1;
        for (const to of [last, last - 100, last - 200, last - 500, last - 300])
          expect(await shown(source, to - 99, to)).to.deep.equal(await stored(query, to - 99, to));
        expect(deepestOffset()).to.be.below(700);
      });
    }

    it('goes on from the last key seen, over HTTP, even if that has been edited', async () => {
      const source = await open(apiOf({ knex: database.knex, models: [Item] }).storeOf(Item, 'items'));
      await source.load(11_000, 11_099);
      source.at(11_099).id = 5;
      asked = [];
      expect(await shown(source, 11_100, 11_399)).to.deep.equal(await stored({}, 11_100, 11_399));
      expect(deepestOffset()).to.equal(0);
    });

    it('leaves no row out where pages from before and after an insert by others meet', async () => {
      const source = await open();
      await source.load(23_700, 23_700);
      await database.knex('items').insert([1, 2, 3].map((at) => ({ id: ROWS * 2 + at })));
      await source.load(ROWS - 100, ROWS - 1);
      expect(await shown(source, 23_700, ROWS - 1)).to.deep.equal(await stored({}, 23_700, ROWS - 1));
    });

    it('does not count from the end once it has added a record itself', async () => {
      const source = await open();
      Object.assign(source.add(), { id: ROWS * 2 + 1 });
      expect(await source.save()).to.equal(true);
      expect(await shown(source, ROWS - 150, ROWS - 1)).to.deep.equal(await stored({}, ROWS - 150, ROWS - 1));
    });

    it('takes the offset in any other order', async () => {
      const source = await open(undefined, { sort: { path: 'rank', direction: 'asc' } });
      const expected = await stored({ orderBy: { rank: 'asc' } }, 23_900, ROWS - 1);
      expect(await shown(source, 23_900, ROWS - 1)).to.deep.equal(expected);
      expect(deepestOffset()).to.equal(24_000);
    });

    it('keeps to a filter on the key', async () => {
      const filter = { where: { id: { lt: 40_001 } } };
      const source = await open(undefined, { filter });
      expect(await shown(source, 19_800, 19_999)).to.deep.equal(await stored(filter, 19_800, 19_999));
    });

    it('takes the offset where the key is hidden', async () => {
      const { storeOf } = apiOf({ knex: database.knex, models: [Item], authorize: () => ({ hide: ['id'] }) });
      const source = await open(storeOf(Item, 'items'));
      expect(await shown(source, 23_900, ROWS - 1, 'rank')).to.deep.equal(Array(150).fill(6));
    });
  });
}
