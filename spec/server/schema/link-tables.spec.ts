import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, modelsFromDatabase, Repository } from 'formbinding/server';
import { modelSource } from '../../../lib/cli/model-source.js';
import { Database } from '../../../lib/server/connection/database.js';
import { readSchema } from '../../../lib/server/schema/read-schema.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';

const SERIAL = {
  SQLite: 'integer primary key',
  MariaDB: 'int auto_increment primary key',
  PostgreSQL: 'serial primary key',
};

const Label = defineModel('Label', { id: { key: true }, name: { default: '' } }, { table: 'labels' });
const postWith = (through, more = {}) =>
  defineModel(
    'Post',
    {
      id: { key: true },
      title: { default: '' },
      labels: { list: 'integer', references: () => Label, through, ...more },
    },
    { table: 'posts' },
  );

for (const kind of DATABASES) {
  describe(`link tables on ${kind}`, () => {
    const database = useDatabase(kind);
    const made = [];
    const create = async (name, ...parts) => {
      made.push(name);
      await database.knex.raw(`create table ${name} (${parts.join(', ')})`);
    };
    const refers = (column, table, action = '') =>
      `foreign key (${column}) references ${table} (id) ${action}`;
    const id = `id ${SERIAL[kind]}`;
    const rowsOf = async (table, ...columns) =>
      (await database.knex(table).orderBy(columns)).map((row) =>
        columns.map((name) => `${row[name]}`).join(' '),
      );

    beforeEach(async () => {
      await create('posts', id, 'title varchar(50)');
      await create('labels', id, 'name varchar(50)');
      await database.knex('posts').insert([{ title: 'first' }, { title: 'second' }]);
      await database.knex('labels').insert([{ name: 'a' }, { name: 'b' }, { name: 'c' }]);
    });
    afterEach(async () => {
      for (const name of made.splice(0).reverse()) await database.knex.schema.dropTableIfExists(name);
    });

    it('are made once, and refuse twins and strays even from outside the library', async () => {
      const { knex } = database;
      made.push('post_labels');
      const Post = postWith('post_labels');
      expect((await ensureSchema(knex, [Post])).warnings).to.deep.equal([]);
      expect((await ensureSchema(knex, [Post])).statements).to.deep.equal([]);
      await knex('post_labels').insert({ post_id: 1, label_id: 2 });
      for (const row of [
        { post_id: 1, label_id: 2 },
        { post_id: 1, label_id: 9 },
        { post_id: 9, label_id: 2 },
      ])
        await rejection(knex('post_labels').insert(row));
      await knex('posts').where({ id: 1 }).delete();
      expect(await knex('post_labels')).to.deep.equal([]);
    });

    it('may be a list on both sides', async () => {
      made.push('post_labels');
      const Post = postWith('post_labels');
      const posts = { list: 'integer', references: () => Post, through: 'post_labels' };
      const Back = defineModel(
        'Back',
        { id: { key: true }, name: { default: '' }, posts },
        { table: 'labels' },
      );
      await ensureSchema(database.knex, [Post, Back]);
      const labels = new Repository(database.knex, Back);
      const label = await labels.save(Object.assign(await labels.get(2), { posts: [1, 2] }));
      expect((await new Repository(database.knex, Post).get(2)).labels).to.deep.equal([2]);
      await labels.delete(label);
      expect(await database.knex('post_labels')).to.deep.equal([]);
    });

    it('that exist are read by their foreign keys, and keep the other columns of the links that stay', async () => {
      const { knex } = database;
      await create(
        'marks',
        id,
        'what int',
        'whose int',
        "note varchar(9) not null default 'new'",
        refers('what', 'labels'),
        refers('whose', 'posts'),
      );
      const old = [
        [1, 1],
        [2, 1],
        [2, 1],
        [null, 1],
        [2, 2],
      ];
      await knex('marks').insert(old.map(([what, whose]) => ({ what, whose, note: 'old' })));
      const Post = postWith('marks');
      const { statements, warnings } = await ensureSchema(knex, [Post]);
      expect([...statements, ...warnings].join()).not.to.match(/_id|alter|missing/);
      const posts = new Repository(knex, Post);
      const post = await posts.get(1);
      expect(post.labels).to.deep.equal([1, 2]);
      await posts.save(Object.assign(post, { labels: [1, 3] }));
      expect(await rowsOf('marks', 'id', 'what', 'note')).to.deep.equal([
        '1 1 old',
        '4 null old',
        '5 2 old',
        '6 3 new',
      ]);
      await posts.delete(post);
      expect(await rowsOf('marks', 'id')).to.deep.equal(['5']);
    });

    it('with no foreign keys get no stray link, keep those that they have, and follow a new key', async () => {
      await create('loose', 'PostID int', 'LabelID int');
      await database.knex.raw('insert into loose values (1, 77)');
      const posts = new Repository(database.knex, postWith('loose'));
      const post = await posts.get(1);
      const { issues } = await rejection(posts.save(Object.assign(post, { labels: [77, 78] })));
      expect(issues[0]).to.include({
        path: 'labels',
        message: 'Labels refers to a record that does not exist.',
      });
      await posts.save(Object.assign(post, { id: 5, labels: [1, 77] }));
      expect((await posts.get(5)).labels).to.deep.equal([1, 77]);
    });

    it("turn the database's refusal into an issue of the list", async () => {
      await create('owned', 'post_id int', 'label_id int unique');
      const Post = postWith('owned');
      const posts = new Repository(database.knex, Post);
      await posts.save(make(Post, { labels: [1] }));
      expect(brief((await rejection(posts.save(make(Post, { labels: [2, 1] })))).issues)).to.deep.equal([
        'labels unique',
      ]);
    });

    it('are refused, with the mend, where they are declared wrongly', async () => {
      await create('odd', 'a int', 'b int');
      const messageFor = async (...declared) =>
        (await rejection(new Repository(database.knex, postWith(...declared)).get(1))).message;
      expect(await messageFor('odd')).to.include('Post.labels has no column "post_id" in odd. Name both');
      expect(await messageFor('nowhere')).to.include('Post.labels has no table "nowhere"');
      expect(await messageFor('odd', { references: undefined })).to.include(
        'Post.labels: "through" needs a list of keys with references',
      );
      expect(
        (await new Repository(database.knex, postWith({ table: 'odd', from: 'b', to: 'a' })).get(1)).labels,
      ).to.deep.equal([]);
    });

    describe('in modelsFromDatabase', () => {
      const both = (action) => [refers('post_id', 'posts', action), refers('label_id', 'labels', action)];
      const pair = ['label_id int not null', 'post_id int not null'];
      const listsOf = (Model) =>
        Object.entries(new Model()).flatMap(([name, value]) => (Array.isArray(value) ? name : []));

      it('become a list beside the class and the details that they gave before, and the two agree', async () => {
        await create('post_labels', ...pair, 'primary key (post_id, label_id)', ...both('on delete cascade'));
        const { posts: Post, labels: Found, post_labels: Row } = await modelsFromDatabase(database.knex);
        expect([listsOf(Post), listsOf(Found)]).to.deep.equal([['postLabels', 'labels'], ['postLabels']]);
        const posts = new Repository(database.knex, Post);
        const keysOf = (post) => [post.labels, post.postLabels.map(({ labelId }) => labelId).sort()];
        const post = await posts.save(
          make(Post, { labels: [1, 2], postLabels: [2, 3].map((labelId) => make(Row, { labelId })) }),
        );
        expect(keysOf(post)).to.deep.equal([
          [1, 2, 3],
          [1, 2, 3],
        ]);
        post.labels = [2, 3];
        post.postLabels = post.postLabels.filter(({ labelId }) => labelId !== 3);
        expect(keysOf(await posts.save(post))).to.deep.equal([[2], [2]]);
        await posts.delete(post);
        expect(await database.knex('post_labels')).to.deep.equal([]);
        expect((await ensureSchema(database.knex, [Post])).warnings).to.deep.equal([]);

        const listsWith = async (options) =>
          listsOf((await modelsFromDatabase(database.knex, options)).posts);
        expect(await listsWith({ links: 'only' })).to.deep.equal(['labels']);
        expect(await listsWith({ links: 'none' })).to.deep.equal(['postLabels']);
        expect(await listsWith({ details: 'none' })).to.deep.equal([]);
      });

      it('are found with a number, a date or a default of their own, and within one table', async () => {
        await create('posts_labels', id, ...pair, 'made timestamp null', 'weight int default 1', ...both());
        await create(
          'see_also',
          'post_id int not null',
          'related_post_id int not null',
          'primary key (post_id, related_post_id)',
          refers('post_id', 'posts'),
          refers('related_post_id', 'posts'),
        );
        const { posts: Post } = await modelsFromDatabase(database.knex);
        const posts = new Repository(database.knex, Post);
        await posts.save(Object.assign(await posts.get(1), { labels: [3], relatedPosts: [2] }));
        expect(await rowsOf('posts_labels', 'post_id', 'label_id', 'weight')).to.deep.equal(['1 3 1']);
        expect(await rowsOf('see_also', 'post_id', 'related_post_id')).to.deep.equal(['1 2']);
      });

      it('are printed by the models command as a list of keys alone', async () => {
        await create('post_labels', ...pair, 'primary key (post_id, label_id)', ...both('on delete cascade'));
        const source = modelSource(await readSchema(new Database(database.knex))).replace(/\s+/g, ' ');
        expect(source).to.contain(
          "@bindable({ list: 'integer', references: () => Label, through: { table: 'post_labels', from: 'post_id', to: 'label_id' }, }) labels: number[] = [];",
        );
        expect(source).not.to.contain('postLabels');
      });

      it('are not taken for tables that hold records of their own', async () => {
        await create(
          'entries',
          ...pair,
          'quantity int default 1',
          'primary key (post_id, label_id)',
          ...both(),
        );
        await create('visits', id, ...pair, ...both());
        await create('post_label_votes', id, ...pair, 'score int not null', ...both());
        const { posts: Post, labels: Found } = await modelsFromDatabase(database.knex);
        expect([listsOf(Post), listsOf(Found)]).to.deep.equal([[], []]);
      });
    });
  });
}
