import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'chai';
import { Exclude, Expose, Transform } from 'class-transformer';
import { IsNotEmpty, IsOptional, Matches, MinLength } from 'class-validator';
import { defineModel } from 'formbinding';
import { ensureSchema } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { apiOf } from '../../support/http.js';

const Phone = defineModel(
  'Phone',
  { id: { key: true }, number: { default: '', rules: [Expose({ name: 'tel' }), IsNotEmpty()] } },
  { table: 'phones' },
);
const User = defineModel(
  'User',
  {
    id: { key: true },
    name: { default: '', rules: [Expose({ name: 'full_name' }), IsNotEmpty(), MinLength(3)] },
    password: { default: '', rules: [Exclude({ toPlainOnly: true }), IsNotEmpty()] },
    code: { default: 'a', rules: [Matches(/^[a-z]+$/i)] },
    zip: { default: '', rules: [IsOptional(), Matches(/^\d{5}$/)] },
    pay: { type: 'integer', default: 0, rules: [Transform(() => '***', { toPlainOnly: true })] },
    level: { type: ['low', 'high'] },
    phones: { list: () => Phone, foreignKey: 'userId' },
  },
  { table: 'users' },
);

describe('the OpenAPI document', () => {
  const database = useDatabase('SQLite');

  it('fits what the handler takes and answers, old rows included', async () => {
    await ensureSchema(database.knex, [User]);
    await database.knex('users').insert({ name: 'X', password: 'old', code: '1', level: 'gone' });
    const { call } = apiOf({ knex: database.knex, models: [User] });
    const { paths, components } = (await call('GET', 'openapi.json')).body;
    const ajv = new Ajv2020({ strict: false, validateFormats: false });
    const errorsIn = (value, { content }) => {
      const validate = ajv.compile({ ...content['application/json'].schema, components });
      return validate(value) ? [] : validate.errors.map(({ message }) => message);
    };
    const user = { full_name: 'Ada', password: 'secret', code: 'ABC', zip: '', phones: [{ tel: '1' }] };
    const { requestBody } = paths['/users'].post;
    expect(errorsIn(user, requestBody)).to.deep.equal([]);
    expect(errorsIn({ ...user, full_name: 'A' }, requestBody)).to.deep.equal([
      'must NOT have fewer than 3 characters',
    ]);
    for (const [method, route, path, body] of [
      ['post', '/users', 'users', user],
      ['post', '/users', 'users', [user, null]],
      ['get', '/users', 'users'],
      ['get', '/users/{key}', 'users/1'],
      ['patch', '/users/{key}', 'users/2', { code: 'Z' }],
    ]) {
      const reply = await call(method.toUpperCase(), path, body);
      expect(errorsIn(reply.body, paths[route][method].responses[reply.status]), path).to.deep.equal([]);
    }
    expect(Object.keys(components.schemas['users.stored'].properties)).to.have.members(
      Object.keys((await call('GET', 'users/2')).body),
    );
  });

  it('has the routes of history for the models that keep one, and fits their replies', async () => {
    const Memo = defineModel(
      'Memo',
      { id: { key: true }, text: { default: '' } },
      { table: 'memos', history: true },
    );
    await ensureSchema(database.knex, [Memo]);
    const { call } = apiOf({ knex: database.knex, models: [Memo, User] });
    const { paths, components } = (await call('GET', 'openapi.json')).body;
    expect(paths).not.to.have.property('/users/$history');
    await call('POST', 'memos', { text: 'a' });
    await call('DELETE', 'memos/1');
    const ajv = new Ajv2020({ strict: false, validateFormats: false });
    for (const [method, route] of [
      ['get', '$history'],
      ['get', '$deleted'],
      ['post', '$undelete'],
    ]) {
      const { body } = await call(method.toUpperCase(), `memos/${route}?key=[1]`);
      const { schema } = paths[`/memos/${route}`][method].responses[200].content['application/json'];
      expect(Object.keys(body), route).to.have.length.above(0);
      expect(ajv.validate({ ...schema, components }, body), ajv.errorsText()).to.equal(true);
    }
  });
});
