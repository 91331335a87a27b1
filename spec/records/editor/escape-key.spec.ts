import { expect } from 'chai';
import { eventually, useChromium } from '../../support/chromium.js';
import { EDITOR, setUpEditor } from './editor-page.js';

const BOX = '<div id="popup" style="position: absolute; top: 0; right: 0">Help</div>';
const onEscape = (type, job) =>
  `<script>addEventListener('${type}', ({ key }) => { if (key === 'Escape') { ${job} } })</script>`;

const POP_UPS = {
  'a dialog around the form': `<dialog id="popup">${EDITOR}</dialog><script>popup.showModal()</script>`,
  'a popover': `${EDITOR}<div id="popup" popover>Help</div><script>popup.showPopover()</script>`,
  'a box that is hidden as the key goes down': EDITOR + BOX + onEscape('keydown', 'popup.hidden = true'),
  'a box that is removed as the key comes up': EDITOR + BOX + onEscape('keyup', `$('#popup')?.remove()`),
  'a box that jQuery fades out': `${EDITOR}${BOX}<script src="/jquery.js"></script><script>jQuery.noConflict()</script>${onEscape('keyup', 'jQuery(popup).fadeOut(100)')}`,
  'a box that fades by a class of the body': `${EDITOR}${BOX}<style>.shut #popup { visibility: hidden; transition: visibility .1s }</style>
    ${onEscape('keydown', `document.body.className = 'shut'`)}`,
};

describe('Esc in a record editor, in Chromium', () => {
  const kit = useChromium();
  const edit = async (html) => {
    const page = await kit.open(html, setUpEditor);
    await page.evaluate(() => binder.load(1));
    await page.locator('#city').press('End');
    await page.keyboard.type('!');
    return page;
  };

  for (const [name, html] of Object.entries(POP_UPS))
    it(`closes ${name}, and undoes nothing`, async () => {
      const page = await edit(html);
      expect(await page.isVisible('#popup')).to.equal(true);
      await page.keyboard.press('Escape');
      await eventually(() => page.isVisible('#popup'), false);
      expect(await page.evaluate(() => binder.record.city)).to.equal('London!');
      if (name.includes('around')) return;
      await page.keyboard.press('Escape');
      expect(await page.inputValue('#city')).to.equal('London');
    });

  it('undoes beside something that floats and stays, and only once while it is held', async () => {
    const page = await edit(EDITOR + BOX);
    await page.fill('#name', 'Eve');
    for (let count = 0; count < 3; count++) await page.keyboard.down('Escape');
    await page.keyboard.up('Escape');
    expect(await page.evaluate(() => [binder.record.name, binder.record.city])).to.deep.equal([
      'Ada',
      'London!',
    ]);
  });
});
