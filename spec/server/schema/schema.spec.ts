import { expect } from 'chai';
import { IsNotEmpty, MaxLength } from 'class-validator';
import { defineModel, validate } from 'formbinding';
import { checkLookups, connect, ensureSchema, modelsFromDatabase, Repository } from 'formbinding/server';
import { describe as describeModel } from '../../../lib/model/declare/describe.js';
import { models } from '../../store/contract-models.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';

const pet = (fields) => defineModel('Pet', { id: { key: true }, ...fields }, { table: 'pets' });

for (const kind of DATABASES) {
  describe(`ensureSchema on ${kind}`, () => {
    const database = useDatabase(kind, { create: false });

    it('prints its plan and changes nothing in a dry run', async () => {
      const lines = [];
      await ensureSchema(database.knex, models, {
        dryRun: true,
        log: (line) => lines.push(line),
        seeds: { first: () => expect.fail() },
      });
      expect(lines.join('\n')).to.match(/create table .customers.[^]*create unique index[^]*-- seed: first/);
      expect(
        (await ensureSchema(database.knex, models, { dryRun: true, log() {} })).statements.length,
      ).to.be.above(8);
    });

    it('creates the database and its tables once, also from two servers at the same time', async () => {
      let runs = 0;
      const seeds = { codes: (transaction) => (runs++, transaction('codes').insert({ code: 'a' })) };
      const other = kind === 'SQLite' ? database.knex : connect(database.url);
      await Promise.all([database.knex, other].map((knex) => ensureSchema(knex, models, { seeds }))).finally(
        () => other === database.knex || other.destroy(),
      );
      expect(await ensureSchema(database.knex, models, { seeds })).to.deep.equal({
        statements: [],
        warnings: [],
        seeds: [],
      });
      expect([runs, (await database.knex('codes')).length]).to.deep.equal([1, 1]);
    });

    it("types a detail's foreign key from its master, whichever is named first", async () => {
      const Page = defineModel('Page', { id: { key: true }, bookId: {} }, { table: 'pages' });
      const Book = defineModel(
        'Book',
        { id: { key: true }, pages: { list: () => Page } },
        { table: 'books' },
      );
      await ensureSchema(database.knex, [Page, Book]);
      const { id, pages } = await new Repository(database.knex, Book).save(
        make(Book, { pages: [new Page()] }),
      );
      expect(pages[0].bookId).to.equal(id);
    });

    it('runs a seed again after it failed, with nothing left of the failure', async () => {
      const seed = (fails) => ({
        seeds: {
          more: async (transaction) => (
            await transaction('codes').insert({ code: 'b' }),
            fails && expect.fail('no')
          ),
        },
      });
      await rejection(ensureSchema(database.knex, [], seed(true)));
      expect((await ensureSchema(database.knex, [], seed(false))).seeds).to.deep.equal(['more']);
    });

    it('adds columns, indexes and foreign keys, and only reports what would lose data', async () => {
      const { knex } = database;
      const Old = pet({
        name: { default: '', rules: [MaxLength(40)] },
        tag: { default: 'same' },
        colour: { default: 'red' },
      });
      await ensureSchema(knex, [Old]);
      await new Repository(knex, Old).saveAll([make(Old, { name: 'A long name for a pet' }), new Old()]);
      const Owner = defineModel('Owner', { id: { key: true } }, { table: 'owners' });
      const New = pet({
        name: { default: '', rules: [MaxLength(5)] },
        tag: { default: '', unique: true },
        chip: { type: 'string', unique: true, rules: [IsNotEmpty()] },
        ownerId: { references: () => Owner },
      });
      const { warnings } = await ensureSchema(knex, [New]);
      expect(warnings.join('\n')).to.match(
        /pets\.name holds 40[^]*pets\.colour is in no model[^]*pets\.tag could not be made unique/,
      );
      expect(await knex('pets').orderBy('id').first()).to.include({
        name: 'A long name for a pet',
        colour: 'red',
        chip: null,
      });
      const pets = new Repository(knex, New);
      await pets.save(make(New, { chip: '1' }));
      expect(brief((await rejection(pets.save(make(New, { chip: '1' })))).issues)).to.deep.equal([
        'chip unique',
      ]);
      expect(brief((await rejection(pets.save(make(New, { chip: '2', ownerId: 7 })))).issues)).to.deep.equal([
        'ownerId foreignKey',
      ]);
    });
  });

  describe(`models and lookups from a database on ${kind}`, () => {
    const database = useDatabase(kind);
    let classes;
    before(async () => {
      const { knex } = database;
      await knex.schema.createTable('countries', (table) => {
        table.string('code', 2).primary();
        table.string('name', 30).notNullable();
      });
      await knex.schema.createTable('cities', (table) => {
        table.increments('id');
        table.string('city_name', 20).notNullable().unique();
        table.string('country_code', 2).references('countries.code').onDelete('cascade');
        table.integer('twin_id').unsigned().references('cities.id');
        table.specificType('budget', 'decimal(10,2)').defaultTo(1.5);
        table.boolean('capital').notNullable().defaultTo(false);
        table.timestamp('added').defaultTo(knex.fn.now());
        table.binary('crest');
      });
      await knex.raw('create view city_names as select city_name from cities');
      await knex('countries').insert([
        { code: 'NO', name: 'Norway' },
        { code: 'IT', name: 'Italy' },
      ]);
      await knex('cities').insert(
        Array.from({ length: 250 }, (_, at) => ({
          city_name: `Town ${1000 + at}`,
          country_code: at < 2 ? 'NO' : 'IT',
          crest: Buffer.from([0, 255, 1]),
        })),
      );
      classes = await modelsFromDatabase(knex);
    });

    it('has types, lengths, nullability, defaults, keys and relations', async () => {
      const { cities: City, countries: Country } = classes;
      const fields = Object.fromEntries(describeModel(City).fields.map((field) => [field.name, field]));
      expect([Object.keys(classes), City.name]).to.deep.equal([
        ['cities', 'city_names', 'countries'],
        'City',
      ]);
      expect({ ...new City() }).to.deep.equal({
        id: undefined,
        cityName: '',
        countryCode: null,
        twinId: null,
        budget: '1.50',
        capital: false,
        added: undefined,
        crest: undefined,
      });
      expect([
        fields.id.key,
        fields.cityName.unique,
        fields.budget.scale,
        fields.added.type,
        fields.twinId.references.Class,
        fields.countryCode.references.Class,
      ]).to.deep.equal([true, true, 2, 'datetime', City, Country]);
      expect(
        brief([
          ...(await validate(new City())),
          ...(await validate(make(City, { cityName: 'x'.repeat(21) }))),
        ]),
      ).to.deep.equal(['cityName maxLength']);
    });

    it('edits through those classes, and leaves a BLOB intact', async () => {
      const countries = new Repository(database.knex, classes.countries);
      const norway = await countries.get('NO');
      expect(norway.cities[0].crest).to.equal('3 bytes');
      norway.cities[0].capital = true;
      norway.cities.push(make(classes.cities, { cityName: 'Added' }));
      await countries.save(norway);
      expect(norway.cities[2].added).to.be.instanceOf(Date);
      expect(Buffer.from((await database.knex('cities').where({ id: 1 }).first()).crest)).to.deep.equal(
        Buffer.from([0, 255, 1]),
      );
      expect(
        await new Repository(database.knex, classes.city_names).find({ search: 'added' }),
      ).to.have.length(1);
    });

    it('looks up references, and cuts a long list short but keeps the wanted value', async () => {
      const cities = new Repository(database.knex, classes.cities);
      expect(await cities.lookup('countryCode')).to.deep.equal({
        more: false,
        choices: [
          { value: 'IT', text: 'Italy' },
          { value: 'NO', text: 'Norway' },
        ],
      });
      const { more, choices } = await cities.lookup('twinId', { value: 250 });
      expect([more, choices.length, choices[0]]).to.deep.equal([
        true,
        201,
        { value: 250, text: 'Town 1249' },
      ]);
      expect((await cities.lookup('twinId', { search: 'town 1248' })).choices).to.deep.equal([
        { value: 249, text: 'Town 1248' },
      ]);
    });

    it('looks up by name, from a model or a query, narrowed by another field', async () => {
      const Trip = defineModel(
        'Trip',
        {
          id: { key: true },
          a: { type: 'integer', options: { from: 'byModel', dependsOn: 'c' } },
          b: { type: 'integer', options: { from: 'byQuery', dependsOn: 'c' } },
        },
        { table: 'trips' },
      );
      const lookups = {
        byModel: { model: classes.cities, parent: 'countryCode' },
        byQuery: (knex) => knex('cities').select({ value: 'id', text: 'city_name', parent: 'country_code' }),
      };
      for (const path of ['a', 'b']) {
        const { choices } = await new Repository(database.knex, Trip, { lookups }).lookup(path, {
          parent: 'NO',
          search: 'TOWN',
        });
        expect(choices.map(({ text }) => text)).to.deep.equal(['Town 1000', 'Town 1001']);
      }
      await checkLookups(database.knex, lookups, [Trip]);
      const broken = { byModel: { model: classes.cities, text: 'nmae' }, other: (knex) => knex('nowhere') };
      expect((await rejection(checkLookups(database.knex, broken, [Trip]))).message).to.match(
        /byModel: .*nmae[^]*other: [^]*Trip\.b: .*byQuery/,
      );
    });
  });
}
