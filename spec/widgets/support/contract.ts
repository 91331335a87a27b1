import { expect } from 'chai';
import { ENTRIES, until } from './records.js';

/*
 * A set-up describes one widget on a page:
 *
 * head, control, start  the tags that load it, its control's markup, and a function of the page that starts it
 * field                 the property of `Entry` that it edits
 * values                two records' values, each as [stored, shown]
 * odd                   stored values that it would respell or cannot show
 * shown(page), blank    what a person sees in it, and what that is for no value
 * edits                 [what a person does to the first value, what is then stored], by mouse and by keyboard
 * scripted              [a function of the page that sets a value, what is then stored]
 * popUp                 { open(page), selector }, where it has one
 * keepsTab              selects what to click in an editor that takes Tab for itself
 * opensOnFocus          selects what it opens, and focuses, a while after it has got the focus
 * nothing               a stored value to use in the place of null
 */

/** Lets the page's timers of no length run, and what they have painted. */
export const nextFrames = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));

/** Clicks a part of the body that has nothing in it. */
export const clickOutside = (page) => page.mouse.click(1250, 25);

/** Tabs from the title to the input after the widget. An editor that keeps Tab for itself is clicked instead. */
export async function passThrough(page, { keepsTab = undefined, opensOnFocus = undefined }) {
  await page.focus('#title');
  if (keepsTab) await page.click(keepsTab);
  else {
    for (let presses = 0; presses < 8; presses++) {
      await page.keyboard.press('Tab');
      if (opensOnFocus && !presses) {
        await page.waitForSelector(opensOnFocus);
        // Chosen takes the focus once more, 50 ms after it has opened. A later timer in the page runs after that one.
        await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 60)));
      }
      if (await page.evaluate(() => document.activeElement.id === 'after')) break;
    }
  }
  await clickOutside(page);
}

function cases(records, setUp, way) {
  const { field, values, odd = [], blank = '', edits, popUp, scripted } = setUp;
  const [[first, firstShown], [second, secondShown]] = values;
  let page, openedId;
  const shows = (text) => until(() => setUp.shown(page), text);
  const stores = (id, value) => until(async () => (await records.stored(id))[field], value);
  const load = async (value) => {
    const id = await records.add({ [field]: value });
    expect(await records.load(id)).to.equal(true);
    return id;
  };
  const loadFirst = async () => {
    const id = await load(first);
    await shows(firstShown);
    return id;
  };
  const saveTitle = async (id, title) => {
    await page.fill('#title', title);
    await page.keyboard.press('Control+s');
    await until(async () => (await records.stored(id)).title, title);
  };

  before(async () => {
    openedId = await records.add({ [field]: odd[0] ?? first });
    page = await records.open(setUp, { ...way, id: openedId });
  });
  afterEach(async function () {
    if (this.currentTest.state !== 'passed') await page.evaluate(() => editor.undo());
  });

  it('leaves the value as it was when it starts', async () => {
    await saveTitle(openedId, 'Started');
    await stores(openedId, odd[0] ?? first);
    expect(records.site.warnings.filter((text) => text.includes('registerAdapter'))).to.deep.equal([]);
  });

  it('follows load and New', async () => {
    await loadFirst();
    await load(second);
    await shows(secondShown);
    await page.click('#btnNew');
    await shows(blank);
    expect(await page.evaluate(() => (editor.binding.flush(), editor.isDirty))).to.equal(false);
  });

  const savers = {
    'Ctrl+S': () => page.keyboard.press('Control+s'),
    'the Save button': () => page.click('#btnSave'),
    leaving: () => page.evaluate(() => editor.addNew()),
  };
  for (const [at, [name, save]] of Object.entries(savers).entries()) {
    it(`stores an edit by ${name}, with nothing of the record before`, async () => {
      const [edit, edited] = edits[at % edits.length];
      const before = await load(second);
      const id = await loadFirst();
      await edit(page);
      await until(records.isDirty, true);
      await save();
      await stores(id, edited);
      await stores(before, second);
    });
  }

  it('follows Undo', async () => {
    const id = await loadFirst();
    await edits[0][0](page);
    await until(records.isDirty, true);
    await page.click('#btnUndo');
    await shows(firstShown);
    await saveTitle(id, 'Undone');
    await stores(id, first);
  });

  it('leaves a value byte for byte when it is tabbed through and another field is saved', async () => {
    for (const value of [first, ...odd, field === 'tags' ? [] : (setUp.nothing ?? null)]) {
      const id = await load(value);
      await passThrough(page, setUp);
      await nextFrames(page);
      await saveTitle(id, 'Passed');
      expect((await records.stored(id))[field]).to.deep.equal(value);
    }
  });

  if (scripted) {
    it('stores a value that a script sets', async () => {
      const id = await loadFirst();
      await page.evaluate(scripted[0]);
      await page.evaluate(() => editor.save());
      await stores(id, scripted[1]);
    });
  }

  it('has its message shown, and gets the focus', async () => {
    await loadFirst();
    await page.fill('#title', field);
    await page.keyboard.press('Control+s');
    await page.locator('#field').getByText('That will not do.').waitFor();
    const hasFocus = () => {
      const { activeElement } = document;
      return !!activeElement.closest('#field') && activeElement.getBoundingClientRect().height > 2;
    };
    await until(() => page.evaluate(hasFocus), true);
    await page.click('#btnUndo');
    await until(records.isDirty, false);
  });

  if (popUp) {
    it('undoes nothing when Esc closes its pop-up', async () => {
      const id = await loadFirst();
      await page.fill('#title', 'Kept');
      await popUp.open(page);
      await page.locator(popUp.selector).first().waitFor();
      await nextFrames(page);
      await page.keyboard.press('Escape');
      await page.locator(popUp.selector).first().waitFor({ state: 'hidden' });
      await nextFrames(page);
      await page.click('#btnSave');
      await until(async () => (await records.stored(id)).title, 'Kept');
    });
  }
}

const WAYS = ENTRIES.flatMap((entry) => [false, true].map((isLate) => ({ entry, isLate })));

/** A half of the ways, which has both orders and both entries. The halves take turns. */
const halfOfWays = (turn) => (turn % 2 ? [WAYS[1], WAYS[2]] : [WAYS[0], WAYS[3]]);

/**
 * Runs the contract on some set-ups: started before the binding and after it, one with the class API and the other
 * with the one script. Those whose names `variants` matches differ little from another, and get only one of the two.
 * WIDGETS_ALL=true runs every set-up in all four ways.
 */
export function keepsContract(records, setUps, { variants }) {
  for (const [at, [name, setUp]] of Object.entries(setUps).entries()) {
    const usual = halfOfWays(at).slice(0, variants.test(name) ? 1 : 2);
    for (const way of process.env.WIDGETS_ALL ? WAYS : usual) {
      describe(`${name}, started ${way.isLate ? 'after' : 'before'} the ${way.entry}`, () =>
        cases(records, setUp, way));
    }
  }
}
