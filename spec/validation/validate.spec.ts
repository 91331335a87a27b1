import { expect } from 'chai';
import {
  IsEmail,
  IsIn,
  IsNotEmpty,
  IsOptional,
  MaxLength,
  Min,
  MinLength,
  ValidateBy,
  ValidateIf,
} from 'class-validator';
import { bindable, defineModel, validate } from 'formbinding';
import { brief, make } from '../support/expectations.js';

const Check = (test) =>
  ValidateBy({
    name: 'check',
    validator: { validate: test, defaultMessage: () => '$property fails the check' },
  });

describe('validation', () => {
  it('skips what is within a nested object or a list while its @ValidateIf is false', async () => {
    const Address = defineModel('Address', { city: { default: '', rules: [IsNotEmpty()] } });
    const rules = [ValidateIf(({ ships }) => ships)];
    const Order = defineModel('Order', {
      ships: { default: false },
      to: { type: () => Address, rules },
      stops: { list: () => Address, rules },
    });
    const order = make(Order, { stops: [new Address()] });
    expect(await validate(order)).to.deep.equal([]);
    expect(brief(await validate(Object.assign(order, { ships: true })))).to.deep.equal([
      'to.city isNotEmpty',
      'stops[0].city isNotEmpty',
    ]);
  });

  it('takes a blank optional e-mail as valid, null or empty', async () => {
    const Person = defineModel('Person', { email: { type: 'string', rules: [IsOptional(), IsEmail()] } });
    for (const email of [null, '']) expect(await validate(make(Person, { email }))).to.deep.equal([]);
    expect(await validate(make(Person, { email: 'x' }))).to.deep.equal([
      { path: 'email', code: 'isEmail', message: 'Email must be a valid e-mail address.' },
    ]);
  });

  it('finds a bad value in a nested plain object, at its full path', async () => {
    const Line = defineModel('Line', { quantity: { default: 1, rules: [Min(1)] } });
    const Order = defineModel('Order', { lines: { list: () => Line } });
    expect(brief(await validate(make(Order, { lines: [{ quantity: 1 }, { quantity: 0 }] })))).to.deep.equal([
      'lines[1].quantity min',
    ]);
  });

  it("keeps a parent's rules when a subclass adds one", async () => {
    class Parent {
      @bindable() @MaxLength(3) code = 'abcdef';
    }
    class Child extends Parent {
      @IsIn(['abc']) code = 'abcdef';
    }
    expect(brief(await validate(new Child()))).to.deep.equal(['code maxLength', 'code isIn']);
  });

  it('accepts a class with no rules', async () =>
    expect(await validate(new (defineModel('Free', { a: { default: '' } }))())).to.deep.equal([]));

  it('runs asynchronous, cross-field, conditional and per-item rules', async () => {
    class Account {
      @bindable() @Check(async (name) => name !== 'taken') name = 'taken';
      @bindable() @Check((again, { object }) => again === object.name) again = 'other';
      @bindable() @ValidateIf(({ name }) => name === 'nobody') @IsNotEmpty() reason = '';
      @bindable() @MinLength(2, { each: true }) tags = ['ok', 'x'];
    }
    const issues = await validate(new Account());
    expect(brief(issues)).to.deep.equal(['name check', 'again check', 'tags minLength']);
    expect(issues[0].message).to.equal('Name fails the check.');
  });

  it('checks only the groups that are asked for', async () => {
    const Form = defineModel('Form', {
      a: { default: '', rules: [IsNotEmpty({ groups: ['first'] })] },
      b: { default: '', rules: [IsNotEmpty({ groups: ['second'] })] },
    });
    expect(brief(await validate(new Form(), { groups: ['second'] }))).to.deep.equal(['b isNotEmpty']);
    expect(await validate(new Form())).to.have.length(2);
  });

  it('makes a validator that throws or rejects an issue on its own field', async () => {
    const Form = defineModel('Form', {
      a: { default: '', rules: [Check(() => expect.fail('boom'))] },
      b: { default: '', rules: [Check(async () => expect.fail('later'))] },
      c: { default: '', rules: [IsNotEmpty()] },
    });
    expect(brief(await validate(new Form()))).to.deep.equal(['a threw', 'b threw', 'c isNotEmpty']);
  });

  it("words messages from the label, the rule's own text, or a translation", async () => {
    const Form = defineModel('Form', {
      a: { label: 'Vorname', default: '', rules: [IsNotEmpty()] },
      b: { default: 'long', rules: [MaxLength(2, { message: '$property: only $constraint1' })] },
    });
    const issues = await validate(new Form(), { messages: { isNotEmpty: '{label} fehlt.' } });
    expect(issues.map(({ message }) => message)).to.deep.equal(['Vorname fehlt.', 'B: only 2']);
  });
});
