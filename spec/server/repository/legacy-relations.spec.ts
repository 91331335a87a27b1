import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { make, rejection } from '../../support/expectations.js';

const text = { default: '' };
const ids = async (store, query) => (await store.find(query)).map(({ id }) => id);

for (const kind of DATABASES) {
  describe(`queries across old tables on ${kind}`, () => {
    const database = useDatabase(kind);

    it('follow a reference with no foreign key, whatever the types and collations of its two ends', async () => {
      const { knex } = database;
      const collated = (name) => (kind === 'MariaDB' ? `collate utf8mb4_${name}_ci` : '');
      await knex.raw(
        `create table towns (id int primary key, code varchar(5) ${collated('general')}, name varchar(20))`,
      );
      await knex.raw(
        `create table shops (id int primary key, town varchar(5) ${collated('unicode')}, home varchar(5), kind int)`,
      );
      await knex('towns').insert([
        { id: 1, code: 'Z', name: 'Zug' },
        { id: 2, code: 'B', name: 'Bern' },
      ]);
      await knex('shops').insert([
        { id: 1, town: 'Z', home: '1' },
        { id: 2, town: 'B', home: '2' },
        { id: 3, town: 'gone', home: 'x' },
      ]);
      const Town = defineModel('Town', { id: { key: true }, code: text, name: text }, { table: 'towns' });
      const Shop = defineModel(
        'Shop',
        {
          id: { key: true },
          town: { references: () => Town, referencedProperty: 'code' },
          home: { type: 'string', options: 'towns' },
          kind: { type: 'integer', options: 'kinds' },
        },
        { table: 'shops' },
      );
      const lookups = {
        towns: { model: Town, text: 'name' },
        kinds: () => knex('towns').select({ value: 'id', text: 'name' }),
      };
      const shops = new Repository(knex, Shop, { lookups });
      for (const path of ['town.name', 'home.$text']) {
        expect(await ids(shops, { where: { [path]: 'Bern' } })).to.deep.equal([2]);
        expect(await ids(shops, { orderBy: { [path]: 'asc' } })).to.deep.equal([3, 2, 1]);
      }
      expect((await rejection(shops.find({ orderBy: { 'kind.$text': 'asc' } }))).status).to.equal(400);
    });

    it('look into details under a composite key, and into a tree', async () => {
      const Seat = defineModel('Seat', { id: { key: true }, name: text }, { table: 'seats' });
      const Room = defineModel(
        'Room',
        {
          house: { key: true, type: 'string' },
          id: { key: true },
          seats: { list: () => Seat, foreignKey: ['house', 'room'] },
        },
        { table: 'rooms' },
      );
      const Node = defineModel(
        'Node',
        { id: { key: true }, name: text, nodes: { list: () => Node, foreignKey: 'parentId' } },
        { table: 'nodes' },
      );
      await ensureSchema(database.knex, [Room, Node]);
      const rooms = new Repository(database.knex, Room);
      await rooms.saveAll([
        make(Room, { house: 'a', id: 1 }),
        make(Room, { house: 'b', id: 1, seats: [make(Seat, { name: 'x' })] }),
      ]);
      expect((await rooms.find({ where: { 'seats.name': 'x' } })).map(({ house }) => house)).to.deep.equal([
        'b',
      ]);
      const nodes = new Repository(database.knex, Node);
      const node = (id, ...below) => make(Node, { id, name: `n${id}`, nodes: below });
      await nodes.save(node(1, node(2, node(3))));
      expect(await ids(nodes, { where: { 'nodes.nodes.name': 'n3' } })).to.deep.equal([1]);
    });

    it('page far into an order across a reference, in a schema and with odd names', async () => {
      const dbSchema = kind === 'PostgreSQL' ? 'other' : undefined;
      const Kind = defineModel(
        'Kind',
        { id: { key: true }, name: { ...text, column: 'Name?' } },
        { table: 'Kinds', dbSchema },
      );
      const Thing = defineModel(
        'Thing',
        {
          id: { key: true },
          kindId: { references: () => Kind },
          also: { list: 'integer', references: () => Kind, through: 'also kinds' },
        },
        { table: 'Things', dbSchema },
      );
      await ensureSchema(database.knex, [Thing]);
      await new Repository(database.knex, Kind).saveAll(['z', 'a'].map((name) => make(Kind, { name })));
      const things = new Repository(database.knex, Thing);
      await things.saveAll(
        Array.from({ length: 1004 }, (_, at) => make(Thing, { kindId: at < 2 ? 1 : 2, also: [1] })),
      );
      const query = { where: { 'also.name': 'z' }, orderBy: { 'kindId.name': 'asc' }, offset: 1001 };
      expect(await ids(things, query)).to.deep.equal([1004, 1, 2]);
    });
  });
}
