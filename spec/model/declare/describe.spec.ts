import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsEnum, IsInt, IsNotEmpty, IsString } from 'class-validator';
import { bindable, defineModel, MemoryStore, model, validate } from 'formbinding';
import { describe as describeModel } from '../../../lib/model/declare/describe.js';
import { labelOf } from '../../../lib/model/convention/labels.js';
import { brief } from '../../support/expectations.js';

const typesOf = (Class) =>
  Object.fromEntries(
    describeModel(Class).fields.map(({ name, type, model }) => [name, type ?? model?.Class.name]),
  );

describe('describing a model', () => {
  it('takes a type from the option, @Type, the compiler, a rule or the initial value', () => {
    class Address {
      @bindable() city = '';
    }
    class Sample {
      @bindable({ type: 'decimal' }) option: string = '';
      @bindable() @Type(() => Date) transformer: unknown = null;
      @bindable() @Type(() => Address) nested: unknown = null;
      @bindable() compiler: boolean;
      @bindable() @IsInt() rule: number = 0;
      @bindable() initial = 10n;
      @bindable({ key: true }) id;
    }
    expect(typesOf(Sample)).to.deep.equal({
      option: 'decimal',
      transformer: 'datetime',
      nested: 'Address',
      compiler: 'boolean',
      rule: 'integer',
      initial: 'bigint',
      id: 'integer',
    });
  });

  it('lists the members of string and numeric enums', () => {
    enum Size {
      Small,
      ExtraLarge,
    }
    class Shirt {
      @bindable({ type: Size }) size = Size.Small;
      @bindable() @IsEnum({ Red: 'r' }) colour = 'r';
    }
    const [size, colour] = describeModel(Shirt).fields;
    expect(size.values).to.deep.equal([
      { value: 0, text: 'Small' },
      { value: 1, text: 'Extra large' },
    ]);
    expect([size.type, colour.type, colour.values[0].value]).to.deep.equal(['integer', 'string', 'r']);
  });

  it("inherits fields and the table, and leaves the parent's description alone", () => {
    @model({ table: 'people' })
    class Person {
      @bindable({ label: 'Full name' }) name = '';
    }
    class Employee extends Person {
      @bindable() salary = 0;
    }
    expect(typesOf(Employee)).to.deep.equal({ name: 'string', salary: 'number' });
    expect(describeModel(Employee).table).to.equal('people');
    expect(typesOf(Person)).to.deep.equal({ name: 'string' });
  });

  it('takes the properties with rules from a class that has no @bindable', () => {
    class Dto {
      @IsString() name;
      secret = 'x';
    }
    expect(typesOf(Dto)).to.deep.equal({ name: 'string' });
  });

  it('makes the same class with defineModel, each instance with defaults of its own', async () => {
    const Note = defineModel('Note', {
      id: { key: true },
      text: { default: '', rules: [IsNotEmpty()] },
      tags: { list: 'string', default: ['a'] },
    });
    new Note().tags.push('b');
    expect({ ...new Note() }).to.deep.equal({ id: undefined, text: '', tags: ['a'] });
    expect(brief(await validate(new Note()))).to.deep.equal(['text isNotEmpty']);
  });

  it('names the class, the property and the mend for a stored field of unknown type', () => {
    const Note = defineModel('Note', { id: { key: true }, mystery: {} });
    expect(() => new MemoryStore(Note)).to.throw(/Note\.mystery has no known type.*@bindable\(\{ type:/);
    expect(() => describeModel(defineModel('Typo', { age: { type: 'int' } }))).to.throw(
      /Typo\.age: type "int"/,
    );
  });

  it('makes labels from names', () => {
    expect(['firstName', 'first_name', 'ZIPCode', 'größe'].map((name) => labelOf({ name }))).to.deep.equal([
      'First name',
      'First name',
      'Zip code',
      'Größe',
    ]);
  });
});
