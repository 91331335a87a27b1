import { expect } from 'chai';
import fc from 'fast-check';
import { defineModel, FormBinder, HttpStore } from 'formbinding';
import { createHandler, ensureSchema } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { formWith } from '../../support/happy-dom.js';

const Note = defineModel(
  'Note',
  { id: { key: true }, a: { default: '' }, b: { default: '' } },
  { table: 'notes' },
);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('type'), fc.constantFrom('a', 'b')) },
  { weight: 2, arbitrary: fc.constant(['save']) },
  fc.constant(['undo']),
  fc.constant(['addNew']),
  fc.tuple(fc.constant('load'), fc.constantFrom(1, 2)),
  {
    weight: 5,
    arbitrary: fc.tuple(
      fc.constant('reply'),
      fc.nat(3),
      fc.constantFrom('ok', 'ok', 'ok', 'refused', 'lost'),
    ),
  },
);
const pause = () => new Promise(setImmediate);

describe('random edits, saves, undos and loads, with failing and slow replies', () => {
  const database = useDatabase('SQLite');

  it('leave typed text on the screen, in the store, or discarded on purpose', async function () {
    this.timeout(60_000);
    const { knex } = database;
    await ensureSchema(knex, [Note]);
    const handler = createHandler({ knex, models: [Note], authorize: () => true });

    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 30 }), async (steps) => {
        await knex('notes').delete();
        await knex('notes').insert([1, 2].map((id) => ({ id, a: '', b: '' })));
        const waiting = [];
        const fetch = async (url, init) => {
          const fate = await new Promise((resolve) => waiting.push(resolve));
          const reply =
            fate === 'refused' ? new Response('{}', { status: 503 }) : await handler(new Request(url, init));
          await (fate === 'lost' && Promise.reject(new Error('lost')));
          return reply;
        };
        const { form, $ } = formWith('<input id="a"><input id="b">');
        const binder = new FormBinder(
          form,
          Note,
          new HttpStore(Note, 'http://localhost/api/notes', { fetch }),
          { resolveConflict: async () => [] },
        );
        /** The texts that were typed and not discarded on purpose. */
        const owed = new Set();
        const settleDown = async () => {
          for (let turn = 0; turn < 4; turn++) await pause();
          const rows = await knex('notes');
          const everywhere = [$('#a').value, $('#b').value, ...rows.flatMap(({ a, b }) => [a, b])];
          expect(everywhere).to.include.members([...owed]);
          const texts = rows.flatMap(({ a, b }) => [a, b]).filter(Boolean);
          expect(new Set(texts).size, 'no text is stored twice').to.equal(texts.length);
        };
        for (const [at, [name, first, second]] of steps.entries()) {
          if (name === 'type') {
            const input = $(`#${first}`);
            // Typing over text is discarding it on purpose.
            owed.delete(input.value);
            owed.add((input.value = `text ${at}`));
            input.dispatchEvent(new form.ownerDocument.defaultView.Event('input', { bubbles: true }));
          } else if (name === 'reply') waiting.splice(first % waiting.length, 1)[0]?.(second);
          else {
            const shown = [$('#a').value, $('#b').value];
            binder[name](first);
            if (name === 'undo')
              for (const text of shown) if (![$('#a').value, $('#b').value].includes(text)) owed.delete(text);
          }
          await settleDown();
        }
        let isDone, leaving;
        for (let turns = 0; !isDone; await settleDown()) {
          expect(turns++, JSON.stringify(binder.issues)).to.be.below(100);
          leaving ??= binder.leave().then((left) => ((isDone = left), (leaving = undefined)));
          waiting.shift()?.('ok');
        }
        expect((await knex('notes')).flatMap(({ a, b }) => [a, b])).to.include.members([...owed]);
        binder.dispose();
        for (const resolve of waiting) resolve('refused');
      }),
      { seed: 5, numRuns: 150 },
    );
  });
});
