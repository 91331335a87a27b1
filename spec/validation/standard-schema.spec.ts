import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsEmail, IsOptional, MaxLength } from 'class-validator';
import { bindable, defineModel, HttpStore, MemoryStore, model, validate } from 'formbinding';
import { readCsv } from 'formbinding/csv';
import { connect, createHandler, ensureSchema } from 'formbinding/server';
import * as v from 'valibot';
import { z } from 'zod';

const isFree = async (name) => name !== 'taken';
const isInOrder = ({ from, to }) => from <= to;

const LIBRARIES = {
  Zod: {
    email: z.email('No address'),
    optional: z.email('No address').optional(),
    nullable: z.email('No address').nullable(),
    number: z.number(),
    free: z.string().refine(isFree, 'Taken'),
    emails: z.array(z.email('No address')),
    range: z
      .object({ from: z.number(), to: z.number(), note: z.string().optional() })
      .refine(isInOrder, { path: ['to'], message: 'Too early' }),
    slowRecord: z.object({ name: z.string() }).refine(({ name }) => isFree(name), 'Taken'),
  },
  Valibot: {
    email: v.pipe(v.string(), v.email('No address')),
    optional: v.optional(v.pipe(v.string(), v.email('No address'))),
    nullable: v.nullable(v.pipe(v.string(), v.email('No address'))),
    number: v.number(),
    free: v.pipeAsync(v.string(), v.checkAsync(isFree, 'Taken')),
    emails: v.array(v.pipe(v.string(), v.email('No address'))),
    range: v.pipe(
      v.object({ from: v.number(), to: v.number(), note: v.optional(v.string()) }),
      v.forward(v.check(isInOrder, 'Too early'), ['to']),
    ),
    slowRecord: v.pipeAsync(
      v.object({ name: v.string() }),
      v.checkAsync(({ name }) => isFree(name), 'Taken'),
    ),
  },
};

const make = (Model, values) => Object.assign(new Model(), values);
const said = (issues) => issues.map(({ path, message }) => `${path}: ${message}`);
const refusalOf = (saving) =>
  saving.then(
    () => [],
    ({ issues }) => said(issues),
  );
const check = async (rules, value, options = {}) =>
  said(await validate(make(defineModel('One', { mail: { rules, ...options } }), { mail: value })));

for (const [library, schemas] of Object.entries(LIBRARIES)) {
  describe(`schemas of ${library}`, () => {
    @model({ table: 'stays', schema: schemas.range })
    class Stay {
      @bindable({ key: true }) id?: number;
      @bindable({ rules: [schemas.free] }) name: string = '';
      @bindable() from: number = 1;
      @bindable() to: number = 2;
      @bindable({ type: 'string' }) note = null;
    }

    it('check a field', async () => {
      expect(await check([schemas.email], 'a@example.com')).to.deep.equal([]);
      expect(await check([schemas.email], 'a')).to.deep.equal(['mail: No address']);
      expect(await check([schemas.free], 'taken')).to.deep.equal(['mail: Taken']);
      expect(await check([schemas.emails], ['a@example.com', 'b'], { list: 'string' })).to.deep.equal([
        'mail[1]: No address',
      ]);
    });

    it('take null and undefined for the same blank', async () => {
      for (const blank of [null, undefined]) {
        expect(await check([schemas.optional], blank)).to.deep.equal([]);
        expect(await check([schemas.nullable], blank)).to.deep.equal([]);
        expect(await check([schemas.number], blank)).to.deep.equal(['mail: Mail is required.']);
      }
      expect(await check([IsOptional(), schemas.email], '', { default: '' })).to.deep.equal([]);
    });

    it('check a record, also as a row of another', async () => {
      const Trip = defineModel('Trip', { stays: { list: () => Stay } });
      const stays = [new Stay(), make(Stay, { to: 0 })];
      expect(said(await validate(make(Trip, { stays })))).to.deep.equal(['stays[1].to: Too early']);
      expect(stays[1].note).to.equal(null);
      const User = defineModel(
        'User',
        { id: { key: true }, name: { default: '' } },
        { schema: schemas.slowRecord },
      );
      expect(await refusalOf(new MemoryStore(User).save(make(User, { name: 'taken' })))).to.deep.equal([
        ': Taken',
      ]);
    });

    it('check the rows of a CSV file', async () => {
      const Range = defineModel(
        'Range',
        { from: { default: 0 }, to: { default: 0 } },
        { schema: schemas.range },
      );
      const { issues } = await readCsv('from,to\n1,2\n3,2\n', Range);
      expect(issues.map(({ message }) => message).join()).to.match(/^Row 3: Too early/);
    });

    describe('on the server', () => {
      let knex;
      const storeWith = (grant) => {
        const handler = createHandler({ knex, models: [Stay], authorize: () => grant });
        return new HttpStore(Stay, 'http://localhost/api/stays', {
          fetch: (url, init) => handler(new Request(url, init)),
        });
      };
      beforeEach(async () => {
        knex = connect(':memory:');
        await ensureSchema(knex, [Stay]);
      });
      afterEach(() => knex.destroy());

      it('refuse a write', async () => {
        expect(await refusalOf(storeWith(true).save(make(Stay, { name: 'taken', to: 0 })))).to.deep.equal([
          'name: Taken',
          'to: Too early',
        ]);
        expect(await knex('stays')).to.deep.equal([]);
      });

      it('refuse a write that spoils a hidden field, and tell nothing of it', async () => {
        await knex('stays').insert([
          { name: 'a', from: 1, to: 2 },
          { name: 'spoilt', from: 3, to: 2 },
        ]);
        const store = storeWith({ hide: ['to'] });
        expect(await refusalOf(store.save(Object.assign(await store.get(1), { from: 5 })))).to.deep.equal([
          ': A field that you cannot see is not valid.',
        ]);
        expect(await refusalOf(store.save(Object.assign(await store.get(2), { name: 'b' })))).to.deep.equal(
          [],
        );
      });
    });
  });
}

describe('rules', () => {
  const NOT_UNDERSTOOD = {
    'a name': 'required',
    'a bare test': (value) => value !== '',
    'a test that throws': (value) => value.trim(),
    'a decorator that was not called': IsEmail,
    'a schema that was not called': z.email,
    "Valibot's action outside a pipe": v.email(),
    'an object with no test': { name: 'isNotEmpty' },
    'a list': [IsEmail()],
    nothing: undefined,
  };
  for (const [name, rule] of Object.entries(NOT_UNDERSTOOD)) {
    it(`refuse ${name}`, () => {
      expect(() => defineModel('Note', { text: { rules: [MaxLength(3), rule] } })).to.throw(
        'Note.text: rules[1] is not understood',
      );
    });
  }

  it('take a pattern, which answers the same each time and reads a blank as no text', async () => {
    const Note = defineModel('Note', { text: { type: 'string', rules: [/^[a-z]+$/g] } });
    const counts = [];
    for (const text of ['ab', 'ab', '1', null])
      counts.push((await validate(Object.assign(new Note(), { text }))).length);
    expect(counts).to.deep.equal([0, 0, 1, 1]);
  });

  it('refuse a record schema that is none', () => {
    expect(() => defineModel('Note', {}, { schema: 'sales' })).to.throw(/Standard Schema.*dbSchema/);
  });

  it("run in the order written, and take class-transformer's decorators", async () => {
    expect(await check([Type(() => String), IsEmail(), MaxLength(1)], 'ab')).to.deep.equal([
      'mail: Mail must be a valid e-mail address.',
      'mail: Mail must have at most 1 characters.',
    ]);
  });

  it("of a subclass are added to its parent's", async () => {
    class Parent {
      @bindable({ rules: [z.email('No address')] }) mail = 'ab';
    }
    class Child extends Parent {
      @bindable({ rules: [z.string().max(1, 'Too long')] }) mail = 'ab';
    }
    expect(said(await validate(new Child()))).to.deep.equal(['mail: No address', 'mail: Too long']);
  });

  it('make an issue of a schema that throws', async () => {
    const failing = v.pipeAsync(
      v.string(),
      v.checkAsync(() => Promise.reject(new Error('No line'))),
    );
    expect(await check([failing], 'a')).to.deep.equal(['mail: Mail could not be checked: No line.']);
  });
});
