import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import en from 'formbinding/locales/en';
import { LANGUAGES } from '../../lib/cli/serve/assets.js';
import { findSentences } from './find-sentences.js';

/** class-validator has the English for these, so no sentence of the library's own names them. */
const VALIDATORS = /^(is(Defined|In|Positive|Negative|Length|PhoneNumber)|array(NotEmpty|MinSize|MaxSize))$/;
const NAMES = readdirSync('lib/locales').map((file) => file.replace('.ts', ''));

const gapsOf = (sentence) => (sentence.match(/\{\w*\}?/g) ?? []).sort().join(' ');

/** Fails with things to do, one a line. */
function expectNone(tasks) {
  if (tasks.length) expect.fail(`\n${[...new Set(tasks)].join('\n')}\n`);
}

describe('The languages', () => {
  let sentences, untranslatable;
  before(() => void ({ sentences, untranslatable } = findSentences()));

  it('can reach every sentence that a person is shown', () => {
    expectNone(
      untranslatable.map(
        (found) => `${found}\n  Write it as say('code', 'English {0}', [gap]), with both literal.`,
      ),
    );
  });

  it('have in en.ts every sentence of the source, as it is there', () => {
    const taskFor = ({ code, english, place }) =>
      code in en
        ? `${place} says "${english}" for ${code}, but lib/locales/en.ts has "${en[code]}". Give it a code of its own, or change it in every file of lib/locales/.`
        : `${place} has a new sentence. Add this to lib/locales/en.ts, and translated to each file beside it:\n  ${code}: ${JSON.stringify(english)},`;
    expectNone(sentences.filter(({ code, english }) => en[code] !== english).map(taskFor));
  });

  it('have no sentence that is never said', () => {
    const isSaid = (code) => VALIDATORS.test(code) || sentences.some((sentence) => sentence.code === code);
    const unused = Object.keys(en).filter((code) => !isSaid(code));
    expectNone(unused.map((code) => `Remove ${code} from every file of lib/locales/.`));
  });

  it('are all offered by serve', () => {
    expect(LANGUAGES, 'LANGUAGES in lib/cli/serve/assets.ts').to.have.members(NAMES);
  });

  for (const name of NAMES.filter((each) => each !== 'en')) {
    it(`have each sentence, with its gaps, in ${name}.ts`, async () => {
      const { default: messages } = await import(`../../lib/locales/${name}.js`);
      const file = `lib/locales/${name}.ts`;
      const tasksFor = (code) => {
        if (!(code in en)) return `Remove ${code} from ${file}.`;
        if (!messages[code]) return `Add ${code} to ${file}, as a translation of "${en[code]}".`;
        if (gapsOf(messages[code]) !== gapsOf(en[code]))
          return `Give ${code} in ${file} the gaps of "${en[code]}".`;
        const isCopied = messages[code] === en[code] && /[a-z]{2} [a-z]{2}/.test(en[code]);
        return isCopied ? `Translate ${code} in ${file}, which is still English.` : [];
      };
      expectNone(Object.keys({ ...en, ...messages }).flatMap(tasksFor));
    });
  }
});
