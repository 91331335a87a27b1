import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { expect } from 'chai';
import { instanceToPlain, plainToInstance, Transform } from 'class-transformer';
import { IsNotEmpty, IsString, validateSync } from 'class-validator';
import { bindable, validate } from 'formbinding';
import { readForm } from 'formbinding/server';
import { z } from 'zod';
import { describe as describeClass } from '../../../lib/model/declare/describe.js';

class Account {
  @bindable({ key: true }) id?: number;
  @bindable({ label: 'Holder' }) @IsNotEmpty() @Transform(({ value }) => value.trim()) name: string = '';
  @bindable({ readOnly: true }) @IsString() role: string = 'user';
  @bindable({ rules: [z.email()] }) email: string = '';
  @bindable() opened?: Date;
  @IsString() passwordHash: string = '';
  @bindable() get initial(): string {
    return this.name.charAt(0);
  }
}

class Plain {
  @IsString() city: string = '';
}

const namesOf = (Class) => describeClass(Class).fields.map(({ name }) => name);
const fieldOf = (Class, name) => describeClass(Class).fields.find((field) => field.name === name);

describe("NestJS's mapped types", () => {
  const ALL = ['id', 'name', 'role', 'email', 'opened'];
  const CASES = {
    PartialType: [() => PartialType(Account), ALL],
    PickType: [() => PickType(Account, ['id', 'name', 'role']), ['id', 'name', 'role']],
    OmitType: [() => OmitType(Account, ['email']), ['id', 'name', 'role', 'opened']],
    IntersectionType: [() => IntersectionType(Account, Plain), [...ALL, 'city']],
    'one within another': [() => PartialType(OmitType(Account, ['id'])), ALL.slice(1)],
  };
  for (const [name, [map, names]] of Object.entries(CASES)) {
    it(`${name} keeps the properties and their options`, async () => {
      class Bare extends map() {}
      class Extended extends map() {
        @bindable() extra: string = '';
      }
      expect([namesOf(Bare), namesOf(Extended)]).to.deep.equal([names, [...names, 'extra']]);
      for (const Class of [Bare, Extended]) {
        const body = new URLSearchParams('name=Baker&role=admin&passwordHash=x');
        const { record } = await readForm(new Request('http://localhost/', { method: 'POST', body }), Class);
        expect(record).to.include({ name: 'Baker', role: 'user' }).and.not.include({ passwordHash: 'x' });
        expect(fieldOf(Class, 'name').label).to.equal('Holder');
      }
    });
  }

  it('keep the type that the compiler recorded', () => {
    expect(fieldOf(PickType(Account, ['opened']), 'opened').type).to.equal('datetime');
  });

  it('keep the properties of a class that has only rules', () => {
    class Keyed extends PartialType(Plain) {
      @bindable({ key: true }) id?: number;
    }
    class Ruled extends PartialType(Plain) {
      @IsString() street: string = '';
    }
    expect(namesOf(Keyed)).to.deep.equal(['city', 'id']);
    expect(namesOf(Ruled)).to.have.members(['city', 'street']);
  });

  it('keep what a subclass has changed', () => {
    class Locked extends Account {
      @bindable({ readOnly: true }) name: string = '';
    }
    for (const Class of [PickType(Locked, ['name']), IntersectionType(Locked, Plain)])
      expect(fieldOf(Class, 'name')).to.include({ readOnly: true, label: 'Holder' });
  });

  it('make a schema optional in PartialType alone', async () => {
    const pathsOf = async (Class) =>
      (await validate(Object.assign(new Class(), { name: 'a' }))).map(({ path }) => path);
    expect(await pathsOf(PartialType(Account))).to.deep.equal([]);
    expect(await pathsOf(OmitType(Account, ['id']))).to.deep.equal(['email']);
  });

  it("change nothing for class-transformer, nor for class-validator's whitelist", () => {
    const account = plainToInstance(PartialType(Account), { id: 5, name: ' Baker ' });
    validateSync(account, { whitelist: true });
    expect(instanceToPlain(account)).to.deep.equal({ name: 'Baker', role: 'user', passwordHash: '' });
  });
});
