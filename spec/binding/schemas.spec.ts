import { expect } from 'chai';
import { build } from 'esbuild';
import { eventually, messageAt, useChromium } from '../support/chromium.js';

const FORM = `<script src="/schemas.js"></script><form>
  <input id="email"><input id="from"><input id="to"><input id="address.city">
  <table><tbody><template data-bind-to="lines"><tr><td><input name="least"><input name="most"></td></tr></template></tbody></table>
  <button>Send</button></form>`;

/** Each library's way to say: an e-mail address; one number is at most another, at once or after a wait. */
const SCHEMAS = `import { z } from 'zod'; import * as v from 'valibot';
  const later = (result) => new Promise((resolve) => setTimeout(resolve, 20, result));
  const zodRange = (wait) => (a, b) => z.object({ [a]: z.number(), [b]: z.number() }).refine((it) => wait(it[a] <= it[b]), { path: [b], message: 'Too small' });
  const zod = { email: z.email('No address'), address: z.object({ city: z.string().min(1, 'No city') }) };
  const valibot = { email: v.pipe(v.string(), v.email('No address')), address: v.object({ city: v.pipe(v.string(), v.nonEmpty('No city')) }) };
  window.schemas = {
    'Zod': { ...zod, range: zodRange((result) => result) },
    'Zod, asynchronous': { ...zod, range: zodRange(later) },
    'Valibot': { ...valibot, range: (a, b) => v.pipe(v.object({ [a]: v.number(), [b]: v.number() }), v.forward(v.check((it) => it[a] <= it[b], 'Too small'), [b])) },
    'Valibot, asynchronous': { ...valibot, range: (a, b) => v.pipeAsync(v.object({ [a]: v.number(), [b]: v.number() }), v.forwardAsync(v.checkAsync((it) => later(it[a] <= it[b]), 'Too small'), [b])) },
  };`;

function bind(name) {
  const { email, address, range } = schemas[name];
  const Line = defineModel(
    'Line',
    { least: { default: 1 }, most: { default: 2 } },
    { schema: range('least', 'most') },
  );
  const Address = defineModel('Address', { city: { default: '' } });
  const Stay = defineModel(
    'Stay',
    {
      email: { default: '', rules: [email] },
      from: { default: 1 },
      to: { default: 2 },
      address: { type: () => Address, rules: [address] },
      lines: { list: () => Line, default: () => [new Line(), new Line()] },
      code: { default: '', rules: [IsNotEmpty()] },
    },
    { table: 'stays', schema: range('from', 'to') },
  );
  window.binding = FormBinding.bind($('form'), new Stay());
}

describe('Standard Schemas in a form', () => {
  const kit = useChromium();
  before(async () => {
    const { outputFiles } = await build({
      stdin: { contents: SCHEMAS, resolveDir: '.' },
      bundle: true,
      write: false,
    });
    kit.files = { '/schemas.js': outputFiles[0].text };
  });

  for (const name of ['Zod', 'Zod, asynchronous', 'Valibot', 'Valibot, asynchronous']) {
    it(`shows the issues of ${name} at their controls`, async () => {
      const page = await kit.open(FORM, bind, { argument: name });
      const showing = () => page.evaluate(() => binding.issues.map(({ path }) => path));

      await page.fill('#to', '0');
      await page.keyboard.press('Shift+Tab');
      await eventually(() => messageAt(page, '#to'), 'Too small');
      expect(await showing()).to.deep.equal(['to']);
      await page.fill('#from', '0');
      await eventually(showing, []);

      // The focus stays in the control that is wrong.
      const most = page.locator('tr:nth-of-type(2) input').last();
      await most.fill('0');
      await most.press('Enter');
      await eventually(showing, ['email', 'address.city', 'lines[1].most', 'code']);
      expect(await messageAt(page, '#email')).to.equal('No address');
      expect(await messageAt(page, '[id="address.city"]')).to.equal('No city');
      await most.fill('5');
      await eventually(showing, ['email', 'address.city', 'code']);
    });
  }
});
