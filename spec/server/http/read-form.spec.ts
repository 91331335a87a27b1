import { expect } from 'chai';
import { IsNotEmpty, MaxLength } from 'class-validator';
import { defineModel } from 'formbinding';
import { readForm } from 'formbinding/server';
import { brief, make, rejection } from '../../support/expectations.js';

const Line = defineModel('Line', { id: { key: true }, item: { default: '' }, quantity: { type: 'integer' } });
const Order = defineModel('Order', {
  id: { key: true },
  firstName: { default: '', rules: [IsNotEmpty()] },
  notes: { type: 'text', default: '', rules: [MaxLength(3)] },
  amount: { type: 'decimal', scale: 2 },
  newsletter: { default: true },
  exempt: { type: 'boolean' },
  role: { default: 'user', readOnly: true },
  tags: { list: 'string', default: ['old'] },
  scan: { type: 'file' },
  lines: { list: () => Line },
});
const post = (body, options = {}, headers = {}) =>
  readForm(
    new Request('http://localhost/', {
      method: 'POST',
      headers,
      body: typeof body === 'string' ? new URLSearchParams(body) : body,
    }),
    Order,
    options,
  );

describe('a form that is posted with JavaScript off', () => {
  it('binds by the convention and the value types', async () => {
    const { record, issues } = await post(
      'ctl00$Main$txtFirstName=Ada&order[amount]=1.234,5&tags[]=a&tags[]=b&lines-0-quantity=2&lines-0-item=&lines-1-quantity=&lines-1-item=&role=admin&id=7&__proto__[x]=1',
      { locale: 'de' },
    );
    expect(issues).to.deep.equal([]);
    expect(JSON.parse(JSON.stringify(record))).to.deep.equal({
      firstName: 'Ada',
      notes: '',
      amount: '1234.50',
      newsletter: false,
      exempt: null,
      role: 'user',
      tags: ['a', 'b'],
      scan: null,
      lines: [{ item: '', quantity: 2 }],
    });
  });

  it('takes an unticked box as false, and a ticked one as true beside its hidden twin', async () => {
    const bodies = [
      '',
      'newsletter=0',
      'newsletter=0&newsletter=1',
      'newsletter=true&newsletter=false',
      'newsletter=0&newsletter=subscribe',
    ];
    expect(await Promise.all(bodies.map(async (body) => (await post(body)).record.newsletter))).to.deep.equal(
      [false, false, true, true, true],
    );
  });

  it('leaves alone what the form does not have', async () => {
    const { record } = await post('firstName=Grace', {
      record: make(Order, { amount: '5.00' }),
      only: ['firstName'],
    });
    expect(record).to.deep.include({ firstName: 'Grace', amount: '5.00', newsletter: true, tags: ['old'] });
  });

  it('finds rows by their posted keys, and drops those that are not posted', async () => {
    const record = make(Order, { lines: [...'ABC'].map((item, at) => make(Line, { id: at + 1, item })) });
    await post(
      'lines[0][id]=1&lines[0][item]=A&lines[1][id]=3&lines[1][item]=C&lines[5][id]=99&lines[5][item]=D',
      { record },
    );
    expect(record.lines.map(({ id, item }) => `${id} ${item}`)).to.deep.equal(['1 A', '3 C', 'undefined D']);
    expect(
      (await post('lines[][item]=a&lines[][quantity]=1&lines[][item]=b')).record.lines.map(
        ({ item }) => item,
      ),
    ).to.deep.equal(['a', 'b']);
  });

  it('guesses neither a boolean nor a number that could be read two ways', async () => {
    const { issues, record } = await post('firstName=A&newsletter=nein&exempt=unknown&amount=2.500', {
      locale: 'de',
    });
    expect([brief(issues), record.exempt]).to.deep.equal([
      ['amount decimalMark', 'newsletter isBoolean'],
      null,
    ]);
  });

  it('counts CRLF as one character, and takes files, in a multipart post', async () => {
    const data = new FormData();
    data.append('first_name', 'Ada');
    data.append('notes', 'a\r\nb');
    data.append('scan', new File(['content'], 'scan.txt'));
    const { record, issues } = await post(data);
    expect([issues, record.notes, await record.scan.text()]).to.deep.equal([[], 'a\nb', 'content']);
  });

  it('gives the issues with the text as it was typed', async () => {
    const { issues, typed } = await post('firstName=&amount=12-3&lines[0][quantity]=x');
    expect(brief(issues)).to.have.members([
      'amount isNumber',
      'lines[0].quantity isNumber',
      'firstName isNotEmpty',
    ]);
    expect(typed).to.deep.equal({ firstName: '', amount: '12-3', 'lines[0].quantity': 'x' });
  });

  it('refuses another site, a huge index, and bytes that are not UTF-8', async () => {
    const latin = post(new Blob(['firstName=Andr%E9'], { type: 'application/x-www-form-urlencoded' }));
    const errors = await Promise.all(
      [post('', {}, { origin: 'https://other.example' }), post('lines[999999999][item]=x'), latin].map(
        rejection,
      ),
    );
    expect(errors.map(({ status }) => status)).to.deep.equal([403, 400, 400]);
  });
});
