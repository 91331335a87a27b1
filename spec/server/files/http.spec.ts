import { createServer } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import express from 'express';
import { HttpStore } from 'formbinding';
import { readForm, Repository, toNodeListener } from 'formbinding/server';
import { Dossier, dossier, exhibit, failureOf, issuesOf, pdf, png } from '../../store/attachment-contract.js';
import { eventually } from '../../support/chromium.js';
import { DATABASES } from '../../support/databases.js';
import { apiOf } from '../../support/http.js';
import { useFiles } from './files-kit.js';

const URL = 'http://localhost/api/dossiers';

/** A body that counts how much of it is asked for. */
function endless() {
  const source = { pulls: 0, body: undefined };
  const pull = (controller) => {
    source.pulls++;
    controller.enqueue(new Uint8Array(400));
  };
  source.body = new ReadableStream({ pull }, { highWaterMark: 0 });
  return source;
}

function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

for (const kind of DATABASES) {
  describe(`attachments over HTTP, on ${kind}`, () => {
    const kit = useFiles(kind);
    const api = (options = {}) => apiOf({ knex: kit.knex, models: [Dossier], ...options });
    const upload = ({ fetch }, query, body, headers = {}) =>
      fetch(`${URL}/$file?${query}`, { method: 'POST', body, headers, duplex: 'half' });

    it('refuses a file by its size, its type or its sender before reading any of it', async () => {
      const refusals = [
        [{}, 'path=scan&name=a.pdf&type=application/pdf&size=1001', 422],
        [{}, 'path=scan&name=a.exe&type=application/x-msdownload', 422],
        [{}, 'path=extras&name=a%00', 422],
        [{}, 'path=extras&size=-1', 400],
        [{ limits: { fileSize: 10 } }, 'path=extras&size=11', 422],
        [{}, 'path=title', 403],
        [{}, 'path=scan.more', 403],
        [{ authorize: (_, __, action) => action === 'read' }, 'path=extras', 403],
        [{ authorize: () => ({ lock: ['extras'] }) }, 'path=extras', 403],
        [{ authorize: () => ({ hide: ['exhibits'] }) }, 'path=exhibits[0].photo', 403],
      ];
      for (const [options, query, status] of refusals) {
        const source = endless();
        expect([query, (await upload(api(options), query, source.body)).status, source.pulls]).to.deep.equal([
          query,
          status,
          0,
        ]);
      }
      expect((await upload(api(), 'path=extras', 'x', { 'sec-fetch-site': 'cross-site' })).status).to.equal(
        403,
      );
      expect(await kit.states()).to.deep.equal([]);
    });

    it('stops at the limit where no size was said, and keeps nothing of a file that is cut short', async () => {
      const source = endless();
      const reply = await upload(api(), 'path=scan&name=a.txt', source.body);
      expect([(await reply.json()).detail, source.pulls]).to.deep.equal([
        'Scan must be no larger than 1 kB.',
        3,
      ]);
      expect((await upload(api(), 'path=extras&size=400000', new Uint8Array(300_000))).status).to.equal(400);
      expect([await kit.states(), await kit.chunks()]).to.deep.equal([[], 0]);
    });

    it('stores one file and one record, whichever reply is lost', async () => {
      const { fetch, storeOf } = api();
      const sent = [];
      const losing = async (url, init) => {
        const reply = await fetch(url, init);
        sent.push(url.includes('$file') ? 'file' : 'record');
        if (sent.length % 2) throw new Error('lost');
        return reply;
      };
      const store = storeOf(Dossier, 'dossiers', { fetch: losing });
      const record = dossier({ scan: pdf() });
      await failureOf(store.save(record));
      await failureOf(store.save(record));
      await store.save(record);
      expect(sent).to.deep.equal(['file', 'file', 'record', 'record']);
      expect([await kit.states(), await kit.knex('dossiers').pluck('title'), record.scan.size]).to.deep.equal(
        [['attached'], ['Case'], 4],
      );
    });

    it('uploads once through a refused save, and again if that was swept', async () => {
      const store = api().storeOf(Dossier, 'dossiers');
      const record = dossier({ title: '', scan: pdf() });
      await failureOf(store.save(record));
      await failureOf(store.save(record));
      expect(await kit.states()).to.deep.equal(['waiting']);
      await kit.knex('formbinding_files').delete();
      expect(await issuesOf(store.save(Object.assign(record, { title: 'Mended' })))).to.deep.equal([
        'scan fileGone',
      ]);
      await store.save(record);
      expect(await kit.states()).to.deep.equal(['attached']);
    });

    it('gives an upload to its sender alone, for its field, and once', async () => {
      const server = api({ user: ({ headers }) => ({ id: headers.get('x-user') }) });
      const scan = await (await upload(server, 'path=scan&name=a.txt', 'text', { 'x-user': 'ada' })).json();
      const post = async (user, body) =>
        (await server.call('POST', 'dossiers', body, { 'x-user': user })).status;
      expect([await post('bob', { scan }), await post('ada', { extras: [scan] })]).to.deep.equal([422, 422]);
      const both = await Promise.all([post('ada', { scan }), post('ada', { scan })]);
      expect(both.sort()).to.deep.equal([201, 422]);
    });

    it('sends a download that cannot run, under a safe name', async () => {
      const names = {
        '../../etc/x.html': `filename="x.html"; filename*=UTF-8''x.html`,
        'a"\r\nset-cookie: b': `filename="a___set-cookie_ b"; filename*=UTF-8''a___set-cookie_%20b`,
        'ü\u202efdp.exe': `filename="__fdp.exe"; filename*=UTF-8''%C3%BC_fdp.exe`,
        '..': `filename="file"; filename*=UTF-8''file`,
        'nul.txt': `filename="_nul.txt"; filename*=UTF-8''_nul.txt`,
      };
      const { call, storeOf } = api();
      const extras = Object.keys(names).map((name) => new File(['<script>'], name, { type: 'text/html' }));
      const { id } = await storeOf(Dossier, 'dossiers').save(dossier({ extras }));
      for (const [at, expected] of Object.values(names).entries()) {
        const { headers } = await call('GET', `dossiers/$file?key=${id}&path=extras[${at}]`);
        expect(Object.fromEntries(headers)).to.deep.equal({
          'cache-control': 'no-store',
          'content-disposition': `attachment; ${expected}`,
          'content-length': '8',
          'content-security-policy': "sandbox; default-src 'none'",
          'content-type': 'application/octet-stream',
          'x-content-type-options': 'nosniff',
        });
      }
    });

    it('takes a posted form with files beyond bodySize, in lists and rows, once', async () => {
      const { fetch } = api({ limits: { bodySize: 2000 } });
      const large = new File([new Uint8Array(900_000).fill(7)], 'größe "1".bin');
      const body = formOf(
        ['Extras[]', large],
        ['Extras[]', png('two')],
        ['scan', new File([], '')],
        ['exhibits[4][photo]', png('row')],
        ['title', 'Ünï'],
      );
      const post = async () =>
        (await fetch(URL, { method: 'POST', body, headers: { 'idempotency-key': kit.folder } })).json();
      const saved = await post();
      expect([saved.title, saved.scan, saved.extras.map(({ name, size }) => [name, size])]).to.deep.equal([
        'Ünï',
        null,
        [
          [large.name, 900_000],
          ['p.png', 3],
        ],
      ]);
      expect(
        await (await new Repository(kit.knex, Dossier).download(saved.id, 'exhibits[0].photo')).text(),
      ).to.equal('row');
      expect([await post(), await kit.states()]).to.deep.equal([saved, Array(3).fill('attached')]);
    });

    it('keeps no file of a posted form that is refused', async () => {
      const { fetch, errors } = api({ limits: { bodySize: 2000 } });
      const post = async (body, headers = {}) => (await fetch(URL, { method: 'POST', body, headers })).status;
      const good = ['extras', pdf()];
      expect(await post(formOf(good, ['title', '']))).to.equal(422);
      expect(await post(formOf(good, ['scan', png()]))).to.equal(422);
      expect(await post(formOf(good, ['scan', pdf('x'.repeat(500_000))]))).to.equal(422);
      expect(await post(formOf(good, ['title', 'x'.repeat(3000)]))).to.equal(413);
      expect(await post(formOf(good, ['other', pdf('x'.repeat(3000))]))).to.equal(413);
      expect(await post(new URLSearchParams({ scan: 'a.pdf' }))).to.equal(422);
      const whole = new Response(formOf(['title', 'A'], good, ['extras', pdf('x'.repeat(200_000))]));
      const headers = { 'content-type': whole.headers.get('content-type') };
      const bytes = Buffer.from(await whole.arrayBuffer());
      for (const length of [0, 10, 70, 100, 200, 250, 300, 100_000, bytes.length - 10])
        expect([length, await post(bytes.subarray(0, length), headers)]).to.deep.equal([length, 400]);
      expect(await post('x'.repeat(900_000), headers)).to.equal(413);
      expect(await post(bytes, { 'content-type': 'multipart/form-data' })).to.equal(400);
      expect([await kit.states(), await kit.chunks(), errors]).to.deep.equal([[], 0, []]);
    });

    it('reads files with readForm, which keeps the stored ones where none is chosen', async () => {
      const store = new Repository(kit.knex, Dossier);
      const record = await store.save(dossier({ scan: pdf('kept'), extras: [pdf('first')] }));
      const read = (...entries) =>
        readForm(new Request(URL, { method: 'POST', body: formOf(...entries) }), Dossier, { record });
      expect((await read(['scan', new File([], '')], ['extras', pdf('x'.repeat(2e6))])).issues).to.deep.equal(
        [],
      );
      await store.save(record);
      const sizeAt = async (path) => (await store.download(record.id, path)).size;
      expect([await sizeAt('scan'), await sizeAt('extras[0]'), await sizeAt('extras[1]')]).to.deep.equal([
        4, 5, 2e6,
      ]);
      const { issues, typed } = await read(['scan', pdf('x'.repeat(2e6))], ['title', 'After']);
      expect([issues.map(({ code }) => code), typed.title]).to.deep.equal([['fileSize'], 'After']);
      expect(await issuesOf(store.save(record))).to.deep.equal(['scan fileSize']);
    });

    describe('through a socket', () => {
      let server, url;
      const listen = async (listener) => {
        server = createServer(listener);
        await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
        url = `http://127.0.0.1:${server.address().port}/api/dossiers`;
      };
      afterEach(() => {
        server.close();
        server.closeAllConnections();
      });

      it('passes files by the body parsers of Express', async () => {
        await listen(
          express().use(express.json(), express.text()).use('/api', toNodeListener(api().handler)),
        );
        const store = new HttpStore(Dossier, url);
        const text = `{ "a":  ${'1'.repeat(700_000)} }`;
        const { id } = await store.save(
          dossier({ exhibits: [exhibit(new File([text], 'a.json', { type: 'application/json' }))] }),
        );
        expect(await (await store.download(id, 'exhibits[0].photo')).text()).to.equal(text);
      });

      it('answers a refusal while a large body is still being sent', async () => {
        await listen(toNodeListener(api().handler));
        const large = pdf('x'.repeat(20e6));
        const requests = { '/$file?path=scan&name=a.txt': large, '': formOf(['scan', large]) };
        for (const [path, body] of Object.entries(requests)) {
          const reply = await fetch(url + path, { method: 'POST', body });
          expect((await reply.json()).issues[0].code).to.equal('fileSize');
        }
      });

      it('gives an upload its time for each pause, and removes one that is broken off', async function () {
        this.timeout(20_000);
        await listen(toNodeListener(api({ limits: { timeout: 1000 } }).handler));
        const send = (parts) =>
          fetch(`${url}/$file?path=extras`, {
            method: 'POST',
            body: ReadableStream.from(parts),
            duplex: 'half',
          });
        async function* slowly() {
          for (let count = 0; count < 6; count++) yield await pause(220, Buffer.from('x'));
        }
        async function* broken() {
          yield Buffer.alloc(300_000);
          await eventually(kit.chunks, 2);
          throw new Error('gone');
        }
        expect((await (await send(slowly())).json()).size).to.equal(6);
        await failureOf(send(broken()));
        await eventually(async () => [await kit.states(), await kit.chunks()], [['waiting'], 1]);
      });
    });
  });
}
